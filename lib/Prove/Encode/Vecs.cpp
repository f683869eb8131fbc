// Encodes index vectors, and the limit on the size of a shape.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// Up to this many variable extents, each product of some of them is bounded.
constexpr size_t MaxMultiplied = 4;
/// How many recent shapes are tried as a bound for a new one.
constexpr size_t MaxCompared = 6;

static Term elementCount(Context &C, Term Shape) {
  if (Shape.is(Kind::Tuple))
    return multiplied(C.P, Shape->Arguments);
  C.know({product(Shape, 0) <= MaxElements, Origin::Capacity});
  return product(Shape, 0);
}

Term vecTerm(Context &C, Op &O) {
  const Terms Given = C.terms(O.Operands);
  const PartsOf<Term> X(O.Kind, Given);
  switch (O.Kind) {
  case OpKind::VecMake:
    return tuple(C.P, X.components());
  case OpKind::VecBuild: {
    const Range Each = openShape(C, O.body().Params, tuple(C.P, X.length()));
    encodeBlock(C, O.body());
    closeRange(C, Each, O.body(), true);
    return build(X.length(), Each.Indices.front(), C.term(O.body().result()));
  }
  case OpKind::VecLength:
    return length(X.vec());
  case OpKind::VecGet:
    return get(X.vec(), X.position());
  case OpKind::VecConcat:
    return proof::concat(X.lhs(), X.rhs());
  case OpKind::VecSlice:
    return slice(X.vec(), X.start(), X.length());
  case OpKind::VecProduct:
    return elementCount(C, X.shape());
  case OpKind::Ravel:
    return ravel(X.vec(), X.shape());
  case OpKind::Unravel:
    return unravel(X.position(), X.shape());
#define ARX_VEC_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  llvm_unreachable("not an operation on Vecs");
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

void knowShapeFits(Context &C, Term Shape) {
  if (Shape->Symbols.empty())
    return;
  const std::pair<Term, const Scope *> Known(Shape, C.Current);
  if (is_contained(ArrayRef(C.FittingShapes).take_back(MaxCompared), Known))
    return;
  C.FittingShapes.push_back(Known);
  C.know({withinCapacity(Shape), Origin::Capacity});
  if (!Shape.is(Kind::Tuple))
    return;
  if (Shape->Arguments.size() > MaxMultiplied) {
    Term Size = C.P.integer(1);
    for (const Term Extent : reverse(Shape->Arguments)) {
      Size = Size * Extent;
      C.know({Size <= MaxElements, Origin::Capacity});
    }
  }
  for (const Term Extent : Shape->Arguments)
    if (Extent.is(Kind::Choice))
      C.know({within(Extent, {0, MaxElements}), Origin::Given});
}

/// Comparing extents with those of a known array spares the solver products.
Term shapeFits(Context &C, Term Shape) {
  auto IsBoundedBy = [&](Term Larger) {
    Terms Unused = Larger->Arguments;
    return all_of(Shape->Arguments, [&](Term Extent) {
      if ((Extent <= 1).isTrue())
        return true;
      auto *Bound = find(Unused, Extent);
      if (Bound == Unused.end())
        Bound =
            find_if(Unused, [&](Term X) { return C.isEvident(Extent <= X); });
      if (Bound == Unused.end())
        return false;
      Unused.erase(Bound);
      return true;
    });
  };
  if (!Shape.is(Kind::Tuple))
    return withinCapacity(Shape);
  for (const Argument &Param : C.M.Parameters)
    if (Param.Shape.exists() && Param.Shape.is(Kind::Tuple) &&
        IsBoundedBy(Param.Shape))
      return C.P.truth(true);
  for (const auto &[Known, In] :
       reverse(ArrayRef(C.FittingShapes).take_back(MaxCompared)))
    if (Known.is(Kind::Tuple) && C.Current->isInside(*In) && IsBoundedBy(Known))
      return C.P.truth(true);
  return withinCapacity(Shape);
}

} // namespace arx::proof
