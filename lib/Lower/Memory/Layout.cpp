// Where the elements of an array lie, dense or strided and of any rank, and how
// they are copied.

#include "Lower/Emit.h"

namespace arx::loops {

Instrs stridesOf(Frame &F, const Array &A) {
  if (!A.Strides.empty())
    return A.Strides;
  Instrs Strides(A.Extents.size(), F.B.index(1));
  for (size_t Axis = Strides.size(); Axis-- > 1;)
    Strides[Axis - 1] = F.B.mul(Strides[Axis], A.Extents[Axis]);
  return Strides;
}

Array subArray(Frame &F, const Array &A, InstrRange Prefix) {
  Instr *Position = F.B.index(0);
  for (auto [Index, Stride] : zip(Prefix, stridesOf(F, A)))
    Position = F.B.add(Position, F.B.mul(Index, Stride));
  Array Part = A;
  Part.Data = A.at(F.B, Position);
  Part.Extents = Instrs(drop_begin(A.Extents, Prefix.size()));
  if (!A.Strides.empty())
    Part.Strides = Instrs(drop_begin(A.Strides, Prefix.size()));
  Part.Owner = nullptr;
  confine(F, Part);
  return Part;
}

static Instr *strideAt(Frame &F, const Array &A, InstrOrInt Axis) {
  return component(F, {A.Shape.Length, A.StrideData}, Axis);
}

Array subArray(Frame &F, const Array &A, Vec Prefix, int Rank) {
  Builder &B = F.B;
  Array Part = A;
  Part.Owner = nullptr;
  Part.Shape = {B.sub(A.Shape.Length, Prefix.Length),
                word(B, A.Shape.Data, Prefix.Length)};
  Instr *Position = ravel(F, Prefix, A.Shape);
  Position = B.mul(Position, product(F, Part.Shape));
  Part.Data = A.at(B, distanceTo(F, A, Position));
  if (A.StrideData)
    Part.StrideData = word(B, A.StrideData, Prefix.Length);
  for (int Axis = 0; Axis < Rank; ++Axis) {
    Part.Extents.push_back(component(F, Part.Shape, Axis));
    if (Part.StrideData)
      Part.Strides.push_back(strideAt(F, Part, Axis));
  }
  if (Rank != AnyRank) {
    Part.Shape = {};
    Part.StrideData = nullptr;
  }
  confine(F, Part);
  return Part;
}

/// Visits the extent and stride of each axis of a strided array, last first.
static void forEachAxis(Frame &F, const Array &A,
                        function_ref<void(Instr *, Instr *)> Visit) {
  for (auto [Extent, Stride] : reverse(zip(A.Extents, A.Strides)))
    Visit(Extent, Stride);
  if (A.isAnyRank())
    F.B.forLoop(0, A.Shape.Length, 1, [&](Instr *Back) {
      Instr *Axis = F.B.sub(F.B.sub(A.Shape.Length, 1), Back);
      Instr *Extent = component(F, A.Shape, Axis);
      Visit(Extent, strideAt(F, A, Axis));
    });
}

Instr *distanceTo(Frame &F, const Array &A, Instr *Position) {
  if (A.isDense())
    return Position;
  Builder &B = F.B;
  Instr *Rest = B.variable(Position);
  Instr *Distance = B.variable(B.zero(Position->Ty));
  forEachAxis(F, A, [&](Instr *Extent, Instr *Stride) {
    Instr *Left = B.get(Rest);
    Instr *Divisor = B.max(Extent, 1);
    Instr *Step = B.mul(B.rem(Left, Divisor), Stride);
    B.set(Distance, B.add(B.get(Distance), Step));
    B.set(Rest, B.div(Left, Divisor));
  });
  return B.get(Distance);
}

Instr *reachOf(Frame &F, const Array &A) {
  if (A.isDense())
    return bytesOf(F, A);
  Builder &B = F.B;
  Instr *Reach = B.variable(1);
  forEachAxis(F, A, [&](Instr *Extent, Instr *Stride) {
    Instr *Step = B.mul(B.sub(Extent, 1), Stride);
    B.set(Reach, B.add(B.get(Reach), Step));
  });
  Instr *Bytes = B.mul(B.get(Reach), byteWidth(A.Element));
  return B.pick(B.eq(countOf(F, A), 0), 0, Bytes);
}

void confine(Frame &F, Array &A, bool IsLent) {
  if (F.U.M.Audit)
    A.Data = F.B.confine(A.Data, reachOf(F, A), IsLent);
}

/// Copies a row at a time. `From` has any rank, and one of the two has strides.
static void copyRows(Frame &F, const Array &To, const Array &From) {
  Builder &B = F.B;
  Instr *Last = B.sub(From.Shape.Length, 1);
  Instr *Rows = product(F, {B.max(Last, 0), From.Shape.Data});
  Instr *Columns = B.div(countOf(F, From), Rows);
  Array Sides[] = {To, From};
  for (Array &Row : Sides)
    Row = {Row.Data, Row.Element, {Columns}, {distanceTo(F, Row, B.index(1))}};
  B.forLoop(0, Rows, 1, [&](Instr *K) {
    for (auto [Row, Whole] : zip(Sides, std::array{&To, &From}))
      Row.Data = Whole->at(B, distanceTo(F, *Whole, B.mul(K, Columns)));
    copyElements(F, Sides[0], Sides[1]);
  });
}

static void copyStrided(Frame &F, const Array &To, const Array &From) {
  Builder &B = F.B;
  if (From.Extents.empty()) {
    B.store(To.Data, B.load(Type::number(From.Element), From.Data));
    return;
  }
  B.forLoop(0, From.Extents[0], 1, [&](Instr *K) {
    const Array Target = subArray(F, To, K);
    copyStrided(F, Target, subArray(F, From, K));
  });
}

void copyElements(Frame &F, const Array &To, const Array &From) {
  Builder &B = F.B;
  Instr *Bytes = bytesOf(F, From);
  if (!To.isDense() || !From.isDense())
    return B.ifElse(B.lt(0, Bytes), [&] {
      (From.isAnyRank() ? copyRows : copyStrided)(F, To, From);
    });
  B.copy(To.Data, From.Data, Bytes);
}

Array copyOf(Frame &F, const Array &A) {
  Array Copy = A.alike();
  Copy.Owner = &newBuffer(F);
  Copy.Data = reserve(F, *Copy.Owner, bytesOf(F, A));
  copyElements(F, Copy, A);
  return Copy;
}

} // namespace arx::loops
