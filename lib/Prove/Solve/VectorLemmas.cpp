// What holds at every rank of products of extents, and of row-major positions.

#include "Prove/Solve/Lemmas.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

static Term eachComponent(Term V, function_ref<Term(Term)> Holds) {
  return forEachBelow(length(V), [&](Term K) { return Holds(get(V, K)); });
}

static Term isFilled(Term Shape) {
  return eachComponent(Shape, [](Term X) { return X >= 1; });
}

/// The first component of another vector that `Component` is made from.
static Term sourceOf(Term Component) {
  Term Source;
  forEachPart(Component, [&](Term Part) {
    if (Part.is(Kind::Get) && !Source.exists() && isClosed(Part))
      Source = Part;
    return !Source.exists() && Part->Is == Sort::Int;
  });
  return Source;
}

/// The position in `Whole` from which `Component` seems to come.
static Term positionIn(Term Whole, Term Component, Term Otherwise) {
  if (Component.is(Kind::Choice))
    return choice(Component.condition(),
                  positionIn(Whole, Component.ifTrue(), Otherwise),
                  positionIn(Whole, Component.ifFalse(), Otherwise));
  const Term Source = sourceOf(Component);
  return Source.exists() && Source.vec() == Whole ? Source.position()
                                                  : Otherwise;
}

/// A shape has no more elements than one that has a larger extent for each of
/// its own, as when axes are removed or reordered.
static void aboutSelection(Term All, Lemmas &Out) {
  const Term V = All.vec();
  const Term K = V.pool().variable(Sort::Int);
  const Term Component = get(V, K);
  const Term Source = sourceOf(Component);
  if (!Source.exists() || mentions(Source.vec(), K))
    return;
  const Term Whole = Source.vec();
  const Term From = positionIn(Whole, Component, K);
  const Term Distinct = forEachBelow(K, [&](Term Earlier) {
    return (substitute(Component, K, Earlier) <= 1) ||
           !equal(From, substitute(From, K, Earlier));
  });
  const Term Covered =
      below(From, length(Whole)) && Component <= get(Whole, From) && Distinct;
  Out.push_back(implies(
      forAll(K, implies(below(K, length(V)), Component <= 1 || Covered)),
      All <= product(Whole, 1)));
}

static void aboutProduct(Term All, Lemmas &Out) {
  Pool &P = All.pool();
  const Term V = All.vec();
  const Term Count = length(V);
  Out.push_back(implies(equal(Count, 0), equal(All, 1)));
  if (All->Number == 0) {
    Out.push_back(implies(All >= 1, isFilled(V)));
    Out.push_back(All <= 0 || equal(All, product(V, 1)));
  } else {
    Out.push_back(eachComponent(V, [&](Term X) { return X <= All; }));
  }
  if (!V.is(Kind::Slice))
    return;
  const Term Whole = V.vec();
  const Term End = V.start() + Count;
  const Term Before =
      product(slice(Whole, P.integer(0), V.start()), All->Number);
  const Term After =
      product(slice(Whole, End, length(Whole) - End), All->Number);
  Out.push_back(
      implies(V.start() >= 0 && Count >= 0 && End <= length(Whole),
              equal(product(Whole, All->Number), Before * All * After)));
}

void addProductBounds(Term All, Lemmas &Out) {
  const Term V = All.vec();
  const Term Least = V.pool().integer(All->Number);
  Out.push_back(
      implies(equal(length(V), 1), equal(All, maximum(get(V, 0), Least))));
  Out.push_back(
      implies(eachComponent(V, [](Term X) { return X <= 1; }), All <= 1));
  if (All->Number == 0)
    Out.push_back(implies(isFilled(V), All >= 1));
  else if (V.is(Kind::Build))
    aboutSelection(All, Out);
}

void addProductEnds(Term All, Lemmas &Out) {
  Pool &P = All.pool();
  const Term V = All.vec();
  const Term Rest = length(V) - 1;
  for (const bool First : {true, false}) {
    const Term End = get(V, First ? P.integer(0) : Rest);
    const Term Others = slice(V, P.integer(First ? 1 : 0), Rest);
    Out.push_back(implies(Rest >= 0 && End >= All->Number,
                          equal(All, End * product(Others, All->Number))));
  }
}

void addVectorLemmas(Term T, Lemmas &Out) {
  if (T.is(Kind::Product))
    return aboutProduct(T, Out);
  if (T.is(Kind::Ravel)) {
    const Term Valid = inShape(T.index(), T.shape());
    Out.push_back(implies(Valid, T < product(T.shape(), 0)));
    if (!T.index().is(Kind::Unravel))
      Out.push_back(implies(Valid && T <= MaxElements,
                            equal(unravel(T, T.shape()), T.index())));
  } else if (T.is(Kind::Unravel)) {
    // An extent above the limit would let a component leave its range.
    const Term Valid = below(T.position(), product(T.shape(), 0)) &&
                       T.position() <= MaxElements;
    Out.push_back(implies(Valid, inShape(T, T.shape())));
    if (!T.position().is(Kind::Ravel))
      Out.push_back(implies(Valid, equal(ravel(T, T.shape()), T.position())));
  }
}

/// A product is no larger than one whose factors are no smaller, in the same
/// order or the reverse.
static void orderProducts(Term Low, Term High, Lemmas &Out) {
  const Term Count = length(Low.vec());
  const Term Least = Low.pool().integer(Low->Number);
  for (const bool Reversed : {false, true}) {
    if (Reversed && !Low.vec().is(Kind::Build) && !High.vec().is(Kind::Build))
      return;
    const Term Smaller = forEachBelow(Count, [&](Term K) {
      const Term X = get(Low.vec(), K);
      return X <= Least || X <= get(High.vec(), Reversed ? Count - K - 1 : K);
    });
    Out.push_back(
        implies(equal(Count, length(High.vec())) && Smaller, Low <= High));
  }
}

static Term sameElements(Term Memory, Term Other, Term Shape) {
  const Term Variable = Shape.pool().variable(Sort::Vec);
  const Term Index = indexInto(Shape, Variable);
  return forAll(Variable,
                implies(inShape(Index, Shape),
                        equal(read(Memory, Index), read(Other, Index))));
}

void addVectorPairLemmas(Term A, Term B, Lemmas &Out) {
  if (A->Form != B->Form || A->Head != B->Head || A->Number != B->Number ||
      A->Is == Sort::Memory)
    return;
  if (A.is(Kind::Product)) {
    orderProducts(A, B, Out);
    orderProducts(B, A, Out);
    return;
  }
  Term Same = A.pool().truth(true);
  for (size_t I = 0; I < A->Arguments.size(); ++I) {
    if (A[I]->Is != Sort::Memory)
      Same = Same && equal(A[I], B[I]);
    else if (A[I] != B[I] && !A.is(Kind::Apply))
      return;
    else if (A[I] != B[I])
      Same = Same && sameElements(A[I], B[I], A[I - 1]);
  }
  Out.push_back(implies(Same, equal(A, B)));
}

void addSmallRankLemmas(Term T, unsigned MaxRank, Lemmas &Out) {
  if (!T.is(Kind::Product) && !T.is(Kind::Ravel))
    return;
  const Term Shape = T->Arguments.back();
  Terms Extents;
  for (unsigned Rank = 0; Rank <= MaxRank; ++Rank) {
    const Term Known = tuple(T.pool(), Extents);
    Out.push_back(
        T.is(Kind::Product)
            ? implies(equal(length(Shape), Rank),
                      equal(T, product(Known, T->Number)))
            : implies(equal(length(Shape), Rank) && inShape(T.index(), Known),
                      equal(T, ravel(T.index(), Known))));
    Extents.push_back(get(Shape, Rank));
  }
}

} // namespace arx::proof
