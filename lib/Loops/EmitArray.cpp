// Emits the operations on whole arrays: shapes, views, creation and copies.

#include "Core/Effects.h"
#include "Core/Query.h"
#include "Core/Transformation.h"
#include "Loops/Schedule.h"

using namespace llvm;

namespace arx::loops {

static Transformation InTarget("build-in-target");
static Transformation InWhole("build-element-in-place");
static Transformation Unfilled("skip-fill");

Instr *countOf(Frame &F, const Array &A) {
  return A.isAnyRank() ? product(F, A.Shape) : F.B.product(A.Extents);
}

Instr *bytesOf(Frame &F, const Array &A) {
  return F.B.mul(countOf(F, A), byteWidth(A.Element));
}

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
  Part.Data = F.B.offset(A.Data, Position, byteWidth(A.Element));
  Part.Extents.erase(Part.Extents.begin(),
                     Part.Extents.begin() + Prefix.size());
  if (!A.Strides.empty())
    Part.Strides.erase(Part.Strides.begin(),
                       Part.Strides.begin() + Prefix.size());
  Part.Owner = nullptr;
  return Part;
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
  if (!To.Strides.empty() || !From.Strides.empty())
    return B.ifElse(B.lt(0, Bytes), [&] { copyStrided(F, To, From); });
  B.emit(Opcode::Copy, {}, {To.Data, From.Data, Bytes});
}

Array copyOf(Frame &F, const Array &A) {
  Array Copy = A;
  Copy.Strides.clear();
  Copy.Owner = &newBuffer(F);
  Copy.Data = reserve(F, *Copy.Owner, bytesOf(F, A));
  Copy.Region = 0;
  copyElements(F, Copy, A);
  return Copy;
}

static Vec shapeOf(Frame &F, const Array &A) {
  return A.isAnyRank() ? A.Shape : makeVec(F, A.Extents);
}

static Array view(Frame &F, const Instance &I, const Op &O) {
  Builder &B = F.B;
  Array A = I.array(O.Operands[0]);
  const ValueRange Prefix = operandsFrom(O, 1);
  const int Rank = O.result()->Ty.Rank;
  if (!A.isAnyRank()) {
    if (Rank != AnyRank)
      return subArray(F, A, valuesOf(F, I, Prefix));
    // C++ has no strided array of any rank to write through, so this is only
    // read.
    if (!A.Strides.empty()) {
      A = copyOf(F, A);
      A.Owner->Holds = rootOf(O.result());
    }
    return {A.Data, A.Element, {}, {}, shapeOf(F, A), A.Region};
  }
  const Vec Index = I.vec(Prefix[0]);
  const Vec Rest = {B.sub(A.Shape.Length, Index.Length),
                    B.offset(A.Shape.Data, Index.Length, IntBytes)};
  Instr *Position = ravel(F, Index, A.Shape);
  Array Part = {
      B.offset(A.Data, B.mul(Position, product(F, Rest)), byteWidth(A.Element)),
      A.Element};
  Part.Region = A.Region;
  if (Rank == AnyRank)
    Part.Shape = Rest;
  for (int Axis = 0; Axis < Rank; ++Axis)
    Part.Extents.push_back(component(F, Rest, Axis));
  return Part;
}

static Array literal(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element, {F.B.index(O.Operands.size())}};
  allocate(F, A, O.result());
  for (auto [K, Element] : enumerate(valuesOf(F, I, O.Operands)))
    F.B.store(F.B.offset(A.Data, K, byteWidth(A.Element)), Element, nullptr,
              A.Region);
  return A;
}

static Array imap(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element};
  if (!O.result()->Ty.isAnyRank()) {
    A.Extents = valuesOf(F, I, O.Operands);
  } else if (O.body().Results[0]->Ty.isScalar()) {
    A.Shape = I.vec(O.Operands[0]);
  } else {
    const Vec Outer = I.vec(O.Operands[0]);
    A.Shape = concatenate(F, Outer, I.vec(O.Operands[1]));
  }

  const Array *Given = nullptr;
  Value *Target = F.S.Places.Into.lookup(&O);
  if (Target) {
    ++InTarget;
    Given = &I.array(Target);
    F.remark(O, "written straight into " + nameOf(Target));
  } else if (I.Destination && I.Destination->first == &O) {
    ++InWhole;
    Given = &I.Destination->second;
  }
  if (Given) {
    A.Data = Given->Data;
    A.Strides = Given->Strides;
    A.Region = Given->Region;
    A.MayStream = Target ? A.Strides.empty() &&
                               !F.S.Source.Written.contains(O.result()) &&
                               !effectsOf(O).Reads.contains(rootOf(Target))
                         : Given->MayStream;
  } else {
    allocate(F, A, O.result());
  }
  if (F.S.Places.Unfilled.contains(&O)) {
    ++Unfilled;
    F.remark(O, "not filled: a loop sets every element");
  } else if (F.S.Places.Producers.contains(&O)) {
    emitStrips(F, I, O, A);
  } else {
    emitNest(F, I, O, &A);
  }
  A.MayStream = false;
  return A;
}

static void assign(Frame &F, const Instance &I, const Op &O) {
  const Array &To = I.array(O.Operands[0]);
  Array From = I.array(O.Operands[1]);
  if (F.S.Places.isDone(O))
    return;
  if (O.Operands[1]->definedBy(OpKind::Imap)) {
    F.remark(O, "assigned to " + nameOf(O.Operands[0]) +
                    " through a temporary: the new value is used elsewhere, "
                    "may fail a check, or reads what it would overwrite");
  }
  if ((!To.Strides.empty() || !From.Strides.empty()) &&
      mayOverlap(*F.S.Source.Copy, rootOf(O.Operands[0]),
                 rootOf(O.Operands[1])))
    From = copyOf(F, From);
  copyElements(F, To, From);
}

void emitArray(Frame &F, Instance &I, const Op &O) {
  switch (O.Kind) {
  case OpKind::Extent:
    return I.bind(O.result(), I.array(O.Operands[0]).Extents[O.Axis]);
  case OpKind::Shape:
    return I.bind(O.result(), shapeOf(F, I.array(O.Operands[0])));
  case OpKind::SubArray:
    return I.bind(O.result(), view(F, I, O));
  case OpKind::Literal:
    return I.bind(O.result(), literal(F, I, O));
  case OpKind::Assign:
    return assign(F, I, O);
  default:
    if (!F.S.Places.Deferred.contains(&O))
      I.bind(O.result(), imap(F, I, O));
  }
}

} // namespace arx::loops
