// Passes values out of branches and round loops. An array that is dead where it
// comes from gives up its buffer and gets the cell's old one; any other is
// copied.

#include "Lower/Emit.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation Moved("move-dead-array");

Instrs variablesFor(Builder &B, InstrRange Xs, unsigned Lanes) {
  return map_to_vector<4>(
      Xs, [&](Instr *X) { return B.variable(B.splat(X, Lanes)); });
}

void setAll(Builder &B, InstrRange Variables, InstrRange Xs) {
  for (auto [Variable, X] : zip(Variables, Xs))
    B.set(Variable, X);
}

/// The Vec that a binding is, or has as its shape; or null.
static Vec *vecIn(Binding &X) {
  auto *A = std::get_if<Array>(&X);
  return A && A->isAnyRank() ? &A->Shape : std::get_if<Vec>(&X);
}

void forEachPart(Binding &X, function_ref<void(Instr *&, Type)> Visit) {
  if (auto *Number = std::get_if<Spread>(&X)) {
    Visit(Number->Base, Number->Base->Ty);
    if (Number->Scale)
      Visit(Number->Scale, Type::index());
  } else if (auto *A = std::get_if<Array>(&X)) {
    Visit(A->Data, Type::pointer());
    for (Instr *&Word : concat<Instr *>(A->Extents, A->Strides))
      Visit(Word, Type::index());
    if (A->StrideData)
      Visit(A->StrideData, Type::pointer());
  }
  if (Vec *List = vecIn(X)) {
    Visit(List->Length, Type::index());
    Visit(List->Data, Type::pointer());
  }
}

static Vec newVecCell(Frame &F) {
  return {F.B.variable(Type::index()), newVecStorage(F)};
}

Cell makeCell(Frame &F, const Instance &I, Value *V, unsigned Lanes) {
  if (V->Ty.isScalar())
    return F.B.variable(Type::number(V->Ty.Element, Lanes));
  if (V->Ty.isVec())
    return newVecCell(F);
  Array A = {nullptr, V->Ty.Element};
  A.Region = TravellingRegion;
  A.Owner = &newBuffer(F);
  A.Owner->Region = A.Region;
  A.Data = A.Owner->Pointer;
  if (V->Ty.isAnyRank())
    A.Shape = newVecCell(F);
  for (int Axis = 0; Axis < V->Ty.Rank; ++Axis) {
    const ShapeSource Source = traceShape(V, Axis);
    if (isDefinedBy(Source.From, *V->Def))
      A.Extents.push_back(F.B.variable(Type::index()));
    else if (Source.From->Ty.isArray())
      A.Extents.push_back(I.array(Source.From).Extents[Source.Axis]);
    else
      A.Extents.push_back(valueOf(F, I, Source.From));
  }
  return A;
}

Cell makePatternCell(Frame &F, unsigned Lanes) {
  Spread X = consecutive(F.B.variable(Type::index()), Lanes);
  X.Scale = F.B.variable(Type::index());
  X.MayBeUnit = true;
  return X;
}

static void setSpread(Frame &F, const Spread &Cell, const Spread &X,
                      Scalar Element) {
  Builder &B = F.B;
  if (!Cell.isPattern())
    return B.set(Cell.Base, materialise(B, X, Element));
  B.set(Cell.Base, fromFirstLane(B, X).Base);
  B.set(Cell.Scale, spacingOf(B, X));
}

Array takeOrCopy(Frame &F, const Instance &I, Value *V, bool IsDead,
                 SmallPtrSetImpl<Buffer *> &Taken) {
  Array A = I.array(V);
  // A view that only hides the rank fills the same buffer.
  if (const Op *View = V->definedBy(OpKind::SubArray);
      View && View->index().empty())
    A.Owner = I.array(View->array()).Owner;
  if (!A.Owner || !IsDead || !Taken.insert(A.Owner).second)
    return copyOf(F, A);
  ++Moved;
  return A;
}

void fill(Frame &F, const Instance &I, ArrayRef<Cell> Cells, ValueRange Sources,
          function_ref<bool(const Value *)> IsDead) {
  Bindings Xs = lookup(F, I, Sources);
  SmallPtrSet<Buffer *, 4> Taken;
  for (auto [X, Source] : zip(Xs, Sources)) {
    if (Source->Ty.isArray())
      X = takeOrCopy(F, I, Source, IsDead(rootOf(Source)), Taken);
    // It may lie in one of the cells that are about to be written.
    if (Vec *List = vecIn(X)) {
      Instr *Copy = newVecStorage(F);
      copyComponents(F, Copy, *List);
      List->Data = Copy;
    }
  }
  for (size_t K = 0; K < Cells.size(); ++K) {
    Cell Into = Cells[K];
    if (const auto *Variable = std::get_if<Spread>(&Into))
      setSpread(F, *Variable, get<Spread>(Xs[K]), Sources[K]->Ty.Element);
    if (const Vec *List = vecIn(Into)) {
      F.B.set(List->Length, vecIn(Xs[K])->Length);
      copyComponents(F, List->Data, *vecIn(Xs[K]));
    }
    if (!Sources[K]->Ty.isArray())
      continue;
    const auto &To = get<Array>(Into);
    const auto &From = get<Array>(Xs[K]);
    for (auto [Part, Extent] : zip(To.Extents, From.Extents))
      if (Part->Code == Opcode::Variable)
        F.B.set(Part, Extent);
    if (To.Owner == From.Owner)
      continue;
    swapBuffers(F, *To.Owner, *From.Owner);
    for (Binding &Later : drop_begin(Xs, K + 1))
      if (auto *A = std::get_if<Array>(&Later); A && A->Owner == To.Owner)
        A->Owner = From.Owner;
  }
}

Bindings read(Frame &F, ArrayRef<Cell> Cells) {
  Bindings Xs(Cells);
  for (Binding &X : Xs) {
    forEachPart(X, [&](Instr *&Part, Type) {
      if (Part->Code == Opcode::Variable)
        Part = F.B.get(Part);
    });
    if (auto *A = std::get_if<Array>(&X))
      confine(F, *A);
  }
  return Xs;
}

} // namespace arx::loops
