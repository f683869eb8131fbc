// Encodes vectors, shapes and memory.
//
// The contents of each root are a term, which a store replaces. Arrays that
// hold only data get an unknown instead, as do those that a store may overlap.

#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Prove/Encode/Encoder.h"
#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace arx::proof {

/// A longer Literal is only known by the range of its elements.
constexpr size_t MaxListed = 32;
/// Up to this many variable extents, each product of some of them is bounded.
constexpr size_t MaxMultiplied = 4;
/// The stores to an array that is only compared are forgotten at this depth.
constexpr unsigned MaxHistory = 8;
/// How many recent shapes are tried as a bound for a new one.
constexpr size_t MaxCompared = 6;

Term Encoder::axes(ValueRange Axes) const {
  return isVecAxes(Axes) ? term(Axes[0]) : tuple(P, terms(Axes));
}

Term Encoder::vector(Op &O) {
  if (O.Kind == OpKind::Extent)
    return get(Views.at(O.Operands[0]).Shape, O.Axis);
  if (O.Kind == OpKind::Shape)
    return Views.at(O.Operands[0]).Shape;
  const Terms X = terms(O.Operands);
  switch (O.Kind) {
  case OpKind::VecMake:
    return tuple(P, X);
  case OpKind::VecBuild: {
    const Range Each = openShape(O.body().Params, tuple(P, X));
    block(O.body());
    closeRange(Each, O.body(), true);
    return build(X[0], Each.Indices[0], term(O.body().Results[0]));
  }
  case OpKind::VecLength:
    return length(X[0]);
  case OpKind::VecGet:
    return get(X[0], X[1]);
  case OpKind::VecConcat:
    return proof::concat(X[0], X[1]);
  case OpKind::VecSlice:
    return slice(X[0], X[1], X[2]);
  case OpKind::VecProduct: {
    if (!X[0].is(Kind::Tuple)) {
      know({product(X[0], 0) <= MaxElements, Origin::Capacity});
      return product(X[0], 0);
    }
    Term Size = P.integer(1);
    for (const Term Extent : X[0]->Arguments)
      Size = Size * Extent;
    return Size;
  }
  case OpKind::Ravel:
    return ravel(X[0], X[1]);
  default:
    return unravel(X[0], X[1]);
  }
}

/// The limit on the number of elements, for extents that are at least 0.
static Term withinCapacity(Term Shape) {
  if (!Shape.is(Kind::Tuple))
    return product(Shape, 1) <= MaxElements;
  Term Fixed = Shape.pool().integer(1);
  Terms Varying;
  for (const Term Extent : Shape->Arguments)
    if (!Extent.is(Kind::Constant))
      Varying.push_back(Extent);
    else if (Extent->Number > 0)
      Fixed = Fixed * Extent;
  if (Varying.size() > MaxMultiplied)
    return product(Shape, 1) <= MaxElements;
  Terms Products{Fixed};
  for (const Term Extent : Varying)
    for (const Term Earlier : Terms(Products))
      Products.push_back(Earlier * Extent);
  for (Term &Size : Products)
    Size = Size <= MaxElements;
  return conjunction(Shape.pool(), Products);
}

void Encoder::knowShapeFits(Term Shape) {
  if (Shape->Symbols.empty())
    return;
  const std::pair<Term, const Scope *> Known(Shape, Current);
  if (is_contained(ArrayRef(FittingShapes).take_back(MaxCompared), Known))
    return;
  FittingShapes.push_back(Known);
  know({withinCapacity(Shape), Origin::Capacity});
  if (!Shape.is(Kind::Tuple))
    return;
  if (Shape->Arguments.size() > MaxMultiplied) {
    Term Size = P.integer(1);
    for (const Term Extent : reverse(Shape->Arguments)) {
      Size = Size * Extent;
      know({Size <= MaxElements, Origin::Capacity});
    }
  }
  for (const Term Extent : Shape->Arguments)
    if (Extent.is(Kind::Choice))
      know({within(Extent, {0, MaxElements}), Origin::Given});
}

/// Comparing extents with those of a known array spares the solver products.
Term Encoder::shapeFits(Term Shape) {
  auto IsBoundedBy = [&](Term Larger) {
    Terms Unused{TermRange(Larger->Arguments)};
    return all_of(Shape->Arguments, [&](Term Extent) {
      if ((Extent <= 1).isTrue())
        return true;
      auto *Bound = find(Unused, Extent);
      if (Bound == Unused.end())
        Bound = find_if(Unused, [&](Term X) { return isEvident(Extent <= X); });
      if (Bound == Unused.end())
        return false;
      Unused.erase(Bound);
      return true;
    });
  };
  if (!Shape.is(Kind::Tuple))
    return withinCapacity(Shape);
  for (const Argument &Param : M.Parameters)
    if (Param.Shape.exists() && Param.Shape.is(Kind::Tuple) &&
        IsBoundedBy(Param.Shape))
      return P.truth(true);
  for (const auto &[Known, In] :
       reverse(ArrayRef(FittingShapes).take_back(MaxCompared)))
    if (Known.is(Kind::Tuple) && Current->isInside(*In) && IsBoundedBy(Known))
      return P.truth(true);
  return withinCapacity(Shape);
}

Term Encoder::unknownMemory(Scalar Element, bool Vague) {
  return unknown(
      Symbol{.Is = Sort::Memory,
             .Element = Element,
             .Range = isInteger(Element) ? Interval::of(Element) : Interval{},
             .Vague = Vague});
}

Term Encoder::contents(const View &Of) {
  const Term Memory = Contents.at(Of.Root);
  if (length(Of.Prefix).asInt() == 0)
    return Memory;
  if (!matters(Of.Root))
    return unknownMemory(Memory->Element);
  const Term Index = P.variable(Sort::Vec);
  return table(
      Index, read(Memory, proof::concat(Of.Prefix, indexInto(Of.Shape, Index))),
      Memory->Element);
}

void Encoder::noteAccess(const View &Of, Term Index, bool Writes) {
  if (!OpenLoops.empty())
    M.Accesses.push_back(
        {Of.Root, proof::concat(Of.Prefix, Index), Writes, here()});
}

void Encoder::overwrite(Value *Root, Term Memory) {
  Contents[Root] = bounded(Memory);
  if (Root->Owner != F.Body)
    return;
  for (const Value *Other : F.Body->Params)
    if (Other != Root && Other->Ty.isArray() && mayOverlap(F, Root, Other)) {
      const Term Unknown = unknownMemory(Other->Ty.Element);
      Contents[Other] = Unknown;
      M.Overlaps[Unknown->Head->Id] = {Other, Root};
      OverwrittenBy[Other] = Root;
    }
}

Values Encoder::changedBy(const Op &O) const {
  SmallSetVector<Value *, 4> Changed = effectsOf(O).Writes;
  for (const Value *Root : Values(Changed.getArrayRef()))
    if (Root->Owner == F.Body)
      for (Value *Other : F.Body->Params)
        if (Other->Ty.isArray() && mayOverlap(F, Root, Other))
          Changed.insert(Other);
  return Values(Changed.getArrayRef());
}

/// Whether the term of what `Body` yields takes one of these operations to be
/// exact, with no fact by which a proof could be seen to use that.
static bool yieldsIdealValue(const Block &Body, ArrayRef<Obligation> Fits) {
  if (Fits.empty())
    return false;
  SmallSetVector<Value *, 8> Needed(from_range, Body.Results);
  walk(Body, [&](Op &O) {
    if (O.Kind == OpKind::Store || O.Kind == OpKind::Assign)
      Needed.insert(O.Operands[1]);
  });
  for (size_t I = 0; I < Needed.size(); ++I) {
    const Op *O = Needed[I]->Def;
    if (!O || !isDefinedIn(Needed[I], Body))
      continue;
    // Indices and extents do not become part of an element.
    if (O->Kind == OpKind::Select || O->Kind == OpKind::SubArray)
      Needed.insert(O->Operands[0]);
    else if (O->Kind != OpKind::Imap && O->Kind != OpKind::Reduce)
      Needed.insert_range(O->Operands);
    for (const Block *Inner : O->Blocks)
      Needed.insert_range(Inner->Results);
  }
  return any_of(Fits, [&](const Obligation &Fit) {
    return !Fit.OnlyFor && Needed.contains(Fit.Of->result());
  });
}

void Encoder::imap(Op &O) {
  const Scalar Element = O.result()->Ty.Element;
  const Term Outer = axes(outerAxes(O));
  const Term Inner = axes(afterOuterAxes(O));
  const Range Each = openShape(O.body().Params, Outer);
  const size_t EarlierFits = M.Fits.size();
  block(O.body());
  const Argument Cell = argument(O.body().Results[0]);
  // What is known of a float would seldom repay the work.
  const bool Matters = matters(O.result()) && (IsRule || !isFloat(Element));
  closeRange(Each, O.body(), Matters && needsFacts(O.result()));
  const Term Shape = proof::concat(Outer, Inner);
  if (!Matters)
    return define(O.result(), Argument{unknownMemory(Element), Shape});
  if (yieldsIdealValue(O.body(), ArrayRef(M.Fits).drop_front(EarlierFits)))
    crossing(O, Protection::LaterCode)->IsReliedOn = true;

  const Term Index = P.variable(Sort::Vec);
  const bool IsNested = Cell.Shape.exists();
  Substitution At;
  for (const auto &[Axis, Own] : enumerate(Each.Indices))
    if (Own->Is == Sort::Int)
      At.map(Own, get(Index, Axis));
    else
      At.map(Own, IsNested ? slice(Index, P.integer(0), length(Outer)) : Index);
  const Term Value = IsNested ? read(At(Cell.Value),
                                     slice(Index, length(Outer), length(Inner)))
                              : At(Cell.Value);
  define(O.result(), Argument{table(Index, Value, Element), Shape});
}

static Term listed(TermRange Elements, Term Position, size_t First) {
  if (Elements.size() == 1)
    return Elements[0];
  const size_t Half = Elements.size() / 2;
  return choice(Position >= First + Half,
                listed(Elements.drop_front(Half), Position, First + Half),
                listed(Elements.take_front(Half), Position, First));
}

void Encoder::literal(Op &O) {
  const Scalar Element = O.result()->Ty.Element;
  const Terms Elements = terms(O.Operands);
  Term Memory;
  if (Elements.empty() || !matters(O.result())) {
    Memory = unknownMemory(Element);
  } else if (Elements.size() <= MaxListed) {
    const Term Index = P.variable(Sort::Vec);
    Memory = table(Index, listed(Elements, get(Index, 0), 0), Element);
  } else {
    Memory = unknown(Symbol{.Is = Sort::Memory,
                            .Element = Element,
                            .Range = tuple(P, Elements)->Range,
                            .Vague = true});
  }
  define(O.result(), Argument{Memory, tuple(P, P.integer(Elements.size()))});
}

void Encoder::array(Op &O) {
  if (O.Kind == OpKind::Imap)
    return imap(O);
  if (O.Kind == OpKind::Literal)
    return literal(O);
  const View Of = Views.at(O.Operands[0]);
  const Scalar Element = O.Operands[0]->Ty.Element;
  if (O.Kind == OpKind::Assign) {
    const Term Source = argument(O.Operands[1]).Value;
    noteAccess(Of, tuple(P, {}), true);
    Term Memory = Source;
    if (!matters(Of.Root)) {
      Memory = unknownMemory(Element);
    } else if (length(Of.Prefix).asInt() != 0) {
      const Term Any = P.variable(Sort::Vec);
      const Term Index = indexInto(Views.at(Of.Root).Shape, Any);
      const Term Count = length(Of.Prefix);
      Memory = table(Any,
                     choice(equal(slice(Index, P.integer(0), Count), Of.Prefix),
                            read(Source, slice(Index, Count, length(Of.Shape))),
                            read(Contents.at(Of.Root), Index)),
                     Element);
    }
    return overwrite(Of.Root, Memory);
  }

  const bool Stores = O.Kind == OpKind::Store;
  const Term Index = axes(operandsFrom(O, Stores ? 2 : 1));
  const Term Place = proof::concat(Of.Prefix, Index);
  if (O.Kind == OpKind::SubArray) {
    const int Rank = O.result()->Ty.Rank;
    const Term Rest =
        Rank == AnyRank ? length(Of.Shape) - length(Index) : P.integer(Rank);
    const Term Shape = slice(Of.Shape, length(Index), Rest);
    Views[O.result()] = {Of.Root, Place, Shape};
    if (Shape.is(Kind::Tuple) != Of.Shape.is(Kind::Tuple) ||
        !Shape.is(Kind::Tuple))
      knowShapeFits(Shape);
    return;
  }
  noteAccess(Of, Index, Stores);
  if (!Stores)
    return define(O.result(), matters(O.result())
                                  ? read(Contents.at(Of.Root), Place)
                                  : unknown(Element));
  const bool Matters =
      matters(Of.Root) && (IsRule || !isFloat(Element)) &&
      (needsFacts(Of.Root) || Contents.at(Of.Root)->Depth < MaxHistory);
  overwrite(Of.Root,
            Matters ? write(Contents.at(Of.Root), Place, term(O.Operands[1]))
                    : unknownMemory(Element));
}

} // namespace arx::proof
