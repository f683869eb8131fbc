// Passes values out of branches and round loops. An array that is dead where it
// comes from gives up its buffer and gets the cell's old one; any other is
// copied.

#include "Core/Query.h"
#include "Lower/Emit.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::loops {

static Transformation Moved("move-dead-array");

/// A part of a cell is a variable, or the value that it always has.
static Instr *readPart(Builder &B, Instr *Part) {
  return Part && Part->Code == Opcode::Variable ? B.get(Part) : Part;
}

static void setPart(Builder &B, Instr *Part, Instr *X) {
  if (Part->Code == Opcode::Variable)
    B.set(Part, X);
}

static Vec newVecCell(Frame &F) {
  return {F.B.variable(Type::index()), newVecStorage(F)};
}

Cell makeCell(Frame &F, const Instance &I, Value *V, unsigned Lanes) {
  if (V->Ty.isScalar())
    return {F.B.variable(Type::number(V->Ty.Element, Lanes))};
  if (V->Ty.isVec())
    return {newVecCell(F)};
  Array A = {nullptr, V->Ty.Element};
  A.Region = TravellingRegion;
  A.Owner = &newBuffer(F);
  A.Owner->Region = A.Region;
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
  return {A};
}

Cell makePatternCell(Frame &F, unsigned Lanes) {
  Spread X = consecutive(F.B.variable(Type::index()), Lanes);
  X.Scale = F.B.variable(Type::index());
  X.MayBeUnit = true;
  return {X};
}

static void setSpread(Frame &F, const Spread &Cell, const Spread &X,
                      Scalar Element) {
  Builder &B = F.B;
  if (!Cell.isPattern())
    return B.set(Cell.Base, materialise(B, X, Element));
  B.set(Cell.Base, fromFirstLane(B, X).Base);
  B.set(Cell.Scale, spacingOf(B, X));
}

/// Makes the Vec in a binding safe from the writing of cells.
static void detachVec(Frame &F, Binding &X) {
  Vec *V = std::get_if<Vec>(&X);
  if (Array *A = std::get_if<Array>(&X); A && A->isAnyRank())
    V = &A->Shape;
  if (!V)
    return;
  Instr *Copy = newVecStorage(F);
  copyComponents(F, Copy, *V);
  V->Data = Copy;
}

static void setVec(Frame &F, Vec Cell, Vec X) {
  F.B.set(Cell.Length, X.Length);
  copyComponents(F, Cell.Data, X);
}

/// The buffer that an array fills, also where its rank is hidden.
static Buffer *ownerOf(const Instance &I, Value *V) {
  const Op *View = V->definedBy(OpKind::SubArray);
  return I.array(View && View->index().empty() ? View->array() : V).Owner;
}

Array takeOrCopy(Frame &F, const Instance &I, Value *V, bool IsDead,
                 SmallPtrSetImpl<Buffer *> &Taken) {
  Array A = I.array(V);
  A.Owner = ownerOf(I, V);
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
    detachVec(F, X);
  }
  for (auto [K, Into] : enumerate(Cells)) {
    if (const auto *Variable = std::get_if<Spread>(&Into.Parts)) {
      setSpread(F, *Variable, get<Spread>(Xs[K]), Sources[K]->Ty.Element);
      continue;
    }
    if (const auto *List = std::get_if<Vec>(&Into.Parts)) {
      setVec(F, *List, get<Vec>(Xs[K]));
      continue;
    }
    const auto &To = get<Array>(Into.Parts);
    const auto &From = get<Array>(Xs[K]);
    if (To.isAnyRank())
      setVec(F, To.Shape, From.Shape);
    for (auto [Part, Extent] : zip(To.Extents, From.Extents))
      setPart(F.B, Part, Extent);
    if (To.Owner == From.Owner)
      continue;
    swapBuffers(F, *To.Owner, *From.Owner);
    for (Binding &Later : drop_begin(Xs, K + 1))
      if (auto *A = std::get_if<Array>(&Later); A && A->Owner == To.Owner)
        A->Owner = From.Owner;
  }
}

Bindings read(Frame &F, ArrayRef<Cell> Cells) {
  Builder &B = F.B;
  Bindings Xs;
  for (const Cell &From : Cells) {
    Binding &X = Xs.emplace_back(From.Parts);
    if (auto *Number = std::get_if<Spread>(&X)) {
      Number->Base = B.get(Number->Base);
      Number->Scale = readPart(B, Number->Scale);
    } else if (auto *List = std::get_if<Vec>(&X)) {
      List->Length = B.get(List->Length);
    } else {
      auto &A = get<Array>(X);
      A.Data = B.get(A.Owner->Pointer);
      A.Shape.Length = readPart(B, A.Shape.Length);
      for (Instr *&Extent : A.Extents)
        Extent = readPart(B, Extent);
      confine(F, A);
    }
  }
  return Xs;
}

} // namespace arx::loops
