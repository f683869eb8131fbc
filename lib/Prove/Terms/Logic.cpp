// Conditions: comparisons, connectives, choices and quantifiers.

#include "Prove/Terms/Substitute.h"

namespace arx::proof {

/// A quantifier over at most this many positions is written out.
constexpr WideInt MaxUnrolled = 16;

static WideInt commonFactor(Term A) {
  WideInt Common = 0;
  for (const Addend &Part : addends(A))
    for (WideInt Other = magnitude(Part.Factor); Other != 0;)
      Other = std::exchange(Common, Other) % Other;
  return Common;
}

/// Applies `Test` to both values of a polynomial that has only two.
static std::optional<Term> testBothValues(Term A, Term (*Test)(Term)) {
  const Term Atom = A.is(Kind::Sum) && A->Arguments.size() == 1 ? A[0] : A;
  if (!Atom.is(Kind::Choice) || !Atom.ifTrue().is(Kind::Constant) ||
      !Atom.ifFalse().is(Kind::Constant))
    return std::nullopt;
  const WideInt Factor = coefficient(A, Atom);
  return choice(Atom.condition(), Test(Factor * Atom.ifTrue() + offset(A)),
                Test(Factor * Atom.ifFalse() + offset(A)));
}

Term nonNegative(Term A) {
  if (A->Range.Low >= 0 || A->Range.High < 0)
    return A.pool().truth(A->Range.Low >= 0);
  if (const std::optional<Term> Simple = testBothValues(A, nonNegative))
    return *Simple;
  const WideInt Common = commonFactor(A);
  return written(Kind::NonNegative, Sort::Bool,
                 Common > 1 ? floorDiv(A, Common) : A);
}

static Term isZero(Term A) {
  if (A.is(Kind::Constant) || A->Range.Low > 0 || A->Range.High < 0)
    return A.pool().truth(A.asInt() == 0);
  if (const std::optional<Term> Simple = testBothValues(A, isZero))
    return *Simple;
  if (A->Range.Low == 0 || A->Range.High == 0)
    return nonNegative(A->Range.Low == 0 ? -A : A);
  const WideInt Common = commonFactor(A);
  if (offset(A) % Common != 0)
    return A.pool().truth(false);
  const Term Reduced = Common > 1 ? floorDiv(A, Common) : A;
  return written(Kind::Zero, Sort::Bool,
                 leadingAddend(Reduced).Factor < 0 ? -Reduced : Reduced);
}

Term operator!(Term A) {
  switch (A->Form) {
  case Kind::Constant:
    return A.pool().truth(A.isFalse());
  case Kind::Not:
    return A.operand();
  case Kind::NonNegative:
    return nonNegative(-A.operand() - 1);
  default:
    return written(Kind::Not, Sort::Bool, A);
  }
}

Terms conjuncts(Term Condition) {
  if (Condition.is(Kind::And))
    return Condition->Arguments;
  return Condition.isTrue() ? Terms{} : Terms{Condition};
}

Term conjunction(Pool &P, TermRange Conditions) {
  Terms All;
  for (const Term Condition : Conditions) {
    if (Condition.isFalse())
      return Condition;
    All.append(conjuncts(Condition));
  }
  std::sort(All.begin(), All.end(), isOlder);
  All.erase(unique(All), All.end());
  for (const Term Part : All)
    if (Part.is(Kind::Not) && binary_search(All, Part.operand(), isOlder))
      return P.truth(false);
  if (All.size() <= 1)
    return All.empty() ? P.truth(true) : All[0];
  return written(Kind::And, Sort::Bool, All);
}

static Term equalVectors(Term V, Term W) {
  const Term Count = length(W).is(Kind::Constant) ? length(W) : length(V);
  return equal(length(V), length(W)) && forEachBelow(Count, [&](Term K) {
           return equal(get(V, K), get(W, K));
         });
}

Term equal(Term A, Term B) {
  if (A == B)
    return A.pool().truth(true);
  if (isOlder(B, A))
    std::swap(A, B);
  switch (A->Is) {
  case Sort::Int:
    return isZero(A - B);
  case Sort::Bool:
    return implies(A, B) && implies(B, A);
  case Sort::Float:
    return written(Kind::Identical, Sort::Bool, {A, B});
  case Sort::Vec:
    return equalVectors(A, B);
  case Sort::Memory:
    break;
  }
  llvm_unreachable("memory is compared element by element");
}

Term within(Term A, Interval Range) {
  const Term Always = A.pool().truth(true);
  return (Range.hasLow() ? A >= Range.Low : Always) &&
         (Range.hasHigh() ? A <= Range.High : Always);
}

Term isNaN(Term Float) { return written(Kind::IsNaN, Sort::Bool, Float); }

Term indicator(Term Condition) {
  Pool &P = Condition.pool();
  return choice(Condition, P.integer(1), P.integer(0));
}

/// Minima and maxima have a tighter range than their two sides together.
static Interval choiceRange(Term Condition, Term A, Term B) {
  Interval Range = A->Range.hull(B->Range);
  if (A->Is != Sort::Int || !Condition.is(Kind::NonNegative))
    return Range;
  const Term Tested = Condition.operand();
  if (Tested == B - A || Tested == B - A - 1)
    Range.High = std::min(A->Range.High, B->Range.High);
  else if (Tested == A - B || Tested == A - B - 1)
    Range.Low = std::max(A->Range.Low, B->Range.Low);
  return Range;
}

Term choice(Term Condition, Term A, Term B) {
  if (A == B || Condition.isTrue())
    return A;
  if (Condition.isFalse())
    return B;
  if (Condition.is(Kind::Not))
    return choice(Condition.operand(), B, A);
  Pool &P = A.pool();
  if (A->Is == Sort::Bool) {
    if (A.is(Kind::Constant))
      return A.isTrue() ? Condition || B : !Condition && B;
    if (B.is(Kind::Constant))
      return B.isTrue() ? implies(Condition, A) : Condition && A;
    return implies(Condition, A) && (Condition || B);
  }
  if (A.is(Kind::Tuple) && B.is(Kind::Tuple) && length(A) == length(B)) {
    Terms Components;
    for (size_t I = 0; I < A->Arguments.size(); ++I)
      Components.push_back(choice(Condition, A[I], B[I]));
    return tuple(P, Components);
  }
  return P.intern({.Form = Kind::Choice,
                   .Is = A->Is,
                   .Element = A->Is == Sort::Int ? Scalar::I64 : A->Element,
                   .Arguments = {Condition, A, B},
                   .Range = choiceRange(Condition, A, B)});
}

Term forAll(Term Variable, Term Body) {
  if (!mentions(Body, Variable))
    return Body;
  const auto [Bound, Closed] = bind(Variable, Body, Body->Level);
  return written(Kind::ForAll, Sort::Bool, {Bound, Closed});
}

Term forEachBelow(Term Count, function_ref<Term(Term)> Holds) {
  Pool &P = Count.pool();
  if (Count.is(Kind::Constant) && Count->Number <= MaxUnrolled) {
    Terms All;
    for (WideInt K = 0; K < Count->Number; ++K)
      All.push_back(Holds(P.integer(K)));
    return conjunction(P, All);
  }
  const Term K = P.variable(Sort::Int);
  const Term Body = Holds(K);
  return mentions(Body, K) ? forAll(K, implies(below(K, Count), Body))
                           : implies(Count >= 1, Body);
}

} // namespace arx::proof
