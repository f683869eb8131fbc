// Encodes reads and writes of arrays.
//
// The contents of each root are a term, which a store replaces. Arrays that
// hold only data get an unknown instead, as do those that a store may overlap.

#include "Analysis/Memory/Aliasing.h"
#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// The stores to an array that is only compared are forgotten at this depth.
constexpr unsigned MaxHistory = 8;

static Term contents(Context &C, const View &Of) {
  const Term Memory = C.Arrays.Contents.at(Of.Root);
  if (length(Of.Prefix).asInt() == 0)
    return Memory;
  if (!C.matters(Of.Root))
    return C.unknownMemory(Memory->Element);
  const Term Index = C.P.variable(Sort::Vec);
  return table(
      Index, read(Memory, proof::concat(Of.Prefix, indexInto(Of.Shape, Index))),
      Memory->Element);
}

void noteAccess(Context &C, const View &Of, Term Index, bool Writes) {
  if (!C.OpenLoops.empty())
    C.M.Accesses.push_back(
        {Of.Root, proof::concat(Of.Prefix, Index), Writes, C.here()});
}

Argument argument(Context &C, Value *V) {
  if (!V->Ty.isArray())
    return {C.term(V)};
  const View Whole = C.Arrays.Views.at(V);
  noteAccess(C, Whole, tuple(C.P, {}), false);
  return {contents(C, Whole), Whole.Shape};
}

void defineWhole(Context &C, Value *V, const Argument &A) {
  if (!V->Ty.isArray())
    return C.define(V, A.Value);
  const Term Shape = C.bounded(A.Shape);
  C.Arrays.Views[V] = {V, tuple(C.P, {}), Shape};
  C.Arrays.Contents[V] = C.bounded(A.Value);
  knowShapeFits(C, Shape);
}

void overwrite(Context &C, Value *Root, Term Memory) {
  C.Arrays.Contents[Root] = C.bounded(Memory);
  if (Root->Owner != C.F.Body)
    return;
  for (const Value *Other : C.F.Body->Params)
    if (Other != Root && Other->Ty.isArray() && mayOverlap(C.F, Root, Other)) {
      const Term Unknown = C.unknownMemory(Other->Ty.Element);
      C.Arrays.Contents[Other] = Unknown;
      C.M.Overlaps[Unknown->Head->Id] = {Other, Root};
      C.Arrays.OverwrittenBy[Other] = Root;
    }
}

Values changedBy(Context &C, const Op &O) {
  SmallSetVector<Value *, 4> Changed = effectsOf(O).Writes;
  for (const Value *Root : Values(Changed.getArrayRef()))
    if (Root->Owner == C.F.Body)
      for (Value *Other : C.F.Body->Params)
        if (Other->Ty.isArray() && mayOverlap(C.F, Root, Other))
          Changed.insert(Other);
  return Values(Changed.getArrayRef());
}

void encodeSubArray(Context &C, Op &O) {
  const View Of = C.Arrays.Views.at(O.array());
  const Term Index = C.axes(O.index());
  const Term Place = proof::concat(Of.Prefix, Index);
  const int Rank = O.result()->Ty.Rank;
  const Term Rest =
      Rank == AnyRank ? length(Of.Shape) - length(Index) : C.P.integer(Rank);
  const Term Shape = slice(Of.Shape, length(Index), Rest);
  C.Arrays.Views[O.result()] = {Of.Root, Place, Shape};
  if (!Shape.is(Kind::Tuple) || !Of.Shape.is(Kind::Tuple))
    knowShapeFits(C, Shape);
}

void encodeAccess(Context &C, Op &O) {
  const View Of = C.Arrays.Views.at(O.array());
  const Scalar Element = O.array()->Ty.Element;
  const Term Memory = C.Arrays.Contents.at(Of.Root);
  const Term Index = C.axes(O.index());
  const Term Place = proof::concat(Of.Prefix, Index);
  noteAccess(C, Of, Index, O.is(Trait::Writes));
  if (O.Kind == OpKind::Select)
    return C.define(O.result(), C.matters(O.result()) ? read(Memory, Place)
                                                      : C.unknown(Element));
  const bool Matters = C.matters(Of.Root) && (C.IsRule || !isFloat(Element)) &&
                       (C.needsFacts(Of.Root) || Memory->Depth < MaxHistory);
  overwrite(C, Of.Root,
            Matters ? write(Memory, Place, C.term(O.element()))
                    : C.unknownMemory(Element));
}

void encodeAssign(Context &C, Op &O) {
  const View Of = C.Arrays.Views.at(O.array());
  const Scalar Element = O.array()->Ty.Element;
  const Term Source = argument(C, O.source()).Value;
  noteAccess(C, Of, tuple(C.P, {}), true);
  if (!C.matters(Of.Root))
    return overwrite(C, Of.Root, C.unknownMemory(Element));
  const Term Count = length(Of.Prefix);
  if (Count.asInt() == 0)
    return overwrite(C, Of.Root, Source);
  const Term Any = C.P.variable(Sort::Vec);
  const Term Index = indexInto(C.Arrays.Views.at(Of.Root).Shape, Any);
  const Term Held =
      choice(equal(slice(Index, C.P.integer(0), Count), Of.Prefix),
             read(Source, slice(Index, Count, length(Of.Shape))),
             read(C.Arrays.Contents.at(Of.Root), Index));
  overwrite(C, Of.Root, table(Any, Held, Element));
}

} // namespace arx::proof
