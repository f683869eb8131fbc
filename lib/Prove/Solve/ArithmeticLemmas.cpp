// Linear consequences of multiplication, division, wrapping and operations on
// bits.

#include "Prove/Solve/Lemmas.h"

namespace arx::proof {

/// The most lemmas that one round of multiplying comparisons may add.
constexpr size_t MaxProductLemmas = 300;
/// The most comparisons that are multiplied by one another.
constexpr size_t MaxMultiplied = 20;

static void aboutMonomial(Term M, Lemmas &Out) {
  for (const Term X : M->Arguments) {
    const Term Rest = cofactor(M, X);
    if (X.is(Kind::Choice) && M->Arguments.size() == 2)
      Out.push_back(equal(
          M, choice(X.condition(), X.ifTrue() * Rest, X.ifFalse() * Rest)));
    Out.insert(Out.end(), {implies(equal(X, 0), equal(M, 0)),
                           implies(equal(X, 1), equal(M, Rest)),
                           implies(X >= 1 && Rest >= 0, Rest <= M),
                           implies(X >= 1 && Rest <= 0, M <= Rest),
                           implies(X <= -1 && Rest >= 0, M <= -Rest),
                           implies(X <= -1 && Rest <= 0, -Rest <= M)});
  }
}

/// Ties a remainder to its quotient, at the cost of a product.
static Term divisionLaw(Term R) {
  const Term B = R.rhs();
  return implies(!equal(B, 0), equal(R.lhs(), B * quotient(R.lhs(), B) + R));
}

static void aboutQuotient(Term Q, Lemmas &Out) {
  const Term A = Q.lhs();
  const Term B = Q.rhs();
  Out.push_back(divisionLaw(remainder(A, B)));
  Out.insert(Out.end(), {implies(A >= 0 && B >= 1, Q >= 0 && Q <= A),
                         implies(A >= 0 && B >= 2, 2 * Q <= A),
                         implies(A <= 0 && B >= 1, Q <= 0 && A <= Q),
                         implies(A <= 0 && B >= 2, A <= 2 * Q),
                         implies(B >= 1 && B <= A, Q >= 1)});
}

static void aboutRemainder(Term R, Lemmas &Out) {
  const Term A = R.lhs();
  const Term B = R.rhs();
  Out.insert(Out.end(), {implies(B >= 1, -B < R && R < B),
                         implies(B <= -1, B < R && R < -B),
                         implies(!equal(B, 0) && A >= 0, R >= 0 && R <= A),
                         implies(!equal(B, 0) && A <= 0, R <= 0 && A <= R),
                         implies(-B < A && A < B, equal(R, A)),
                         implies(B <= A && A < 2 * B, equal(R, A - B)),
                         implies(2 * B <= A && A < 3 * B, equal(R, A - 2 * B)),
                         implies(-2 * B < A && A <= -B, equal(R, A + B))});
}

static void aboutWrap(Term W, Lemmas &Out) {
  const Term A = W.operand();
  const Interval Into = W->Range;
  const WideInt Modulus = W->Number;
  for (const WideInt Turns : {-1, 0, 1}) {
    const Term Moved = A + Turns * Modulus;
    Out.push_back(implies(within(Moved, Into), equal(W, Moved)));
  }
  Out.push_back(implies(A >= Into.Low, W <= A));
  Out.push_back(implies(A <= Into.High, A <= W));
}

void addCongruence(Term W, Lemmas &Out) {
  const Term A = W.operand();
  const Interval Into = W->Range;
  const WideInt Modulus = W->Number;
  if (!Interval{Into.Low - Modulus, Into.High + Modulus}.contains(A->Range))
    Out.push_back(equal(W, A - Modulus * floorDiv(A - Into.Low, Modulus)));
}

void addTotalLemmas(Term First, Term Second, Lemmas &Out) {
  if (First.memory() != Second.memory())
    return;
  for (const auto &[Low, High] : {std::pair(First, Second), {Second, First}}) {
    const Term Next = Low + read(Low.memory(), tuple(Low.pool(), Low.count()));
    Out.push_back(implies(below(Low.count(), High.count()), Next <= High));
    Out.push_back(
        implies(Low.count() >= 0 && equal(Low.count() + 1, High.count()),
                equal(Next, High)));
  }
}

static void aboutPowerOfTwo(Term Power, Lemmas &Out) {
  const Term K = Power.operand();
  Out.push_back(implies(K <= 63, K < Power));
  for (int Exponent = 0; Exponent < 64; ++Exponent) {
    const WideInt Value = WideInt{1} << Exponent;
    Out.push_back(implies(K >= Exponent, Power >= Value));
    Out.push_back(implies(K <= Exponent, Power <= Value));
  }
}

static void aboutBits(Term R, Lemmas &Out) {
  const Term A = R->Arguments.front();
  const Term B = R->Arguments.back();
  auto Common = [&] { return operation({OpKind::And}, R->Element, {A, B}); };
  switch (operatorOf(R).Does) {
  case OpKind::And:
    Out.insert(Out.end(),
               {implies(A >= 0, R >= 0 && R <= A),
                implies(B >= 0, R >= 0 && R <= B),
                implies(A <= -1 && B <= -1, R <= A && R <= B && A + B < R),
                implies(equal(A, B) || equal(B, -1), equal(R, A)),
                implies(equal(A, -1), equal(R, B))});
    // One operand is the negation of the other, so this is its lowest set bit.
    if ((A + B).asInt() == 0)
      Out.push_back(implies(!equal(A, 0), R >= 1));
    return;
  case OpKind::Or:
    return Out.push_back(equal(R, A + B - Common()));
  case OpKind::Xor:
    return Out.push_back(equal(R, A + B - 2 * Common()));
  case OpKind::Shr: {
    const Term Power = powerOfTwo(B);
    Out.push_back(implies(within(B, {0, 63}), below(A - Power * R, Power)));
    Out.push_back(implies(A >= 0, R >= 0 && R <= A));
    Out.push_back(implies(A >= 0 && B >= 1, 2 * R <= A));
    return;
  }
  case OpKind::Math:
    if (operatorOf(R).Fn == MathFn::Popcount)
      Out.push_back(implies(A >= 0, R <= A && implies(A >= 1, R >= 1)));
    else
      Out.push_back(implies(A >= 1, R <= bitWidth(R->Element) - 1));
    return;
  default:
    return;
  }
}

void addArithmeticLemmas(Term Atom, Lemmas &Out) {
  switch (Atom->Form) {
  case Kind::Monomial:
    return aboutMonomial(Atom, Out);
  case Kind::FloorDiv:
    return Out.push_back(
        within(Atom.operand() - Atom->Number * Atom, {0, Atom->Number - 1}));
  case Kind::Quotient:
    return aboutQuotient(Atom, Out);
  case Kind::Remainder:
    return aboutRemainder(Atom, Out);
  case Kind::Wrap:
    return aboutWrap(Atom, Out);
  case Kind::Total:
    return Out.push_back(implies(Atom.count() <= 0, Atom <= 0));
  case Kind::PowerOfTwo:
    return aboutPowerOfTwo(Atom, Out);
  case Kind::Operation:
    if (Atom->Is == Sort::Int)
      aboutBits(Atom, Out);
    return;
  default:
    return;
  }
}

void addSmallFactorLemmas(Term Monomial, Lemmas &Out) {
  for (const Term X : Monomial->Arguments)
    for (WideInt Value = -2; Value <= 8; ++Value)
      Out.push_back(implies(equal(X, Value),
                            equal(Monomial, Value * cofactor(Monomial, X))));
}

static Term oppositeRemainders(Term First, Term Second) {
  return implies(equal(First.lhs(), -Second.lhs()) &&
                     equal(First.rhs(), Second.rhs()) && !equal(First.rhs(), 0),
                 equal(First, -Second));
}

/// An operation on bits stays below a power of two that bounds its operands.
static void boundBits(Term R, TermRange Atoms, Lemmas &Out) {
  auto StaysBelow = [&](Term Power) {
    return implies(below(R.lhs(), Power) && below(R.rhs(), Power),
                   below(R, Power));
  };
  for (const Term Other : Atoms) {
    if (Other.is(Kind::PowerOfTwo))
      Out.push_back(StaysBelow(Other));
    if (!Other.does(OpKind::And))
      continue;
    // `p & (p - 1)` tests for a power of two.
    for (const auto &[Power, Mask] :
         PartsOf<Term>(OpKind::And, Other->Arguments).eitherOrder())
      if ((Power - Mask).asInt() == 1)
        Out.push_back(implies(equal(Other, 0), StaysBelow(Power)));
  }
  for (int Bits = 1; Bits < 64; Bits += Bits < 16 ? 1 : 8)
    Out.push_back(StaysBelow(R.pool().integer(WideInt{1} << Bits)));
}

Lemmas arithmeticPairLemmas(TermRange Atoms, bool Thorough) {
  Lemmas Out;
  Terms Remainders;
  for (const Term Atom : Atoms)
    if (Thorough && Atom.is(Kind::Remainder)) {
      Out.push_back(divisionLaw(Atom));
      for (const Term Other : TermRange(Remainders).take_back(MaxPaired))
        Out.push_back(oppositeRemainders(Other, Atom));
      Remainders.push_back(Atom);
    } else if (Atom.does(OpKind::Or) || Atom.does(OpKind::Xor)) {
      boundBits(Atom, Atoms, Out);
    }
  return Out;
}

/// `X * Rest` and `Y * Rest` are in the order of `X` and `Y`.
static void orderMonomials(Term First, Term Second, Lemmas &Out) {
  for (const Term X : First->Arguments) {
    const Term Rest = cofactor(First, X);
    for (const Term Y : Second->Arguments) {
      if (cofactor(Second, Y) != Rest)
        continue;
      Out.insert(Out.end(),
                 {implies(equal(X, Y), equal(First, Second)),
                  implies(X < Y && Rest >= 0, First + Rest <= Second),
                  implies(Y < X && Rest >= 0, Second + Rest <= First)});
      return;
    }
  }
  if (First->Arguments.size() != 2 || Second->Arguments.size() != 2)
    return;
  for (const auto &[Low, High] : {std::pair(First, Second), {Second, First}})
    for (const size_t I : {0, 1})
      Out.push_back(implies(Low[0] >= 0 && Low[1] >= 0 && Low[0] <= High[I] &&
                                Low[1] <= High[1 - I],
                            Low <= High));
}

void addProductLemmas(TermRange Monomials, TermRange Comparisons, Lemmas &Out) {
  DenseSet<const Node *> Known;
  for (const Term M : Monomials)
    Known.insert(M.node());
  auto IsNew = [&](const Addend &Part) {
    return Part.Atom.is(Kind::Monomial) && !Known.contains(Part.Atom.node());
  };
  const size_t Most = Out.size() + MaxProductLemmas;
  DenseSet<std::pair<const Node *, const Node *>> Tried;
  for (const Term Comparison : Comparisons)
    for (const Addend &Part : addends(Comparison.operand()))
      for (const Term M : Monomials) {
        Term Rest = M;
        for (const Term X : factors(Part.Atom))
          Rest = Rest.exists() ? cofactor(Rest, X) : Rest;
        if (!Rest.exists() || Rest.is(Kind::Constant) || Out.size() >= Most ||
            !Tried.insert({Comparison.node(), Rest.node()}).second)
          continue;
        const Term Scaled = Comparison.operand() * Rest;
        if (count_if(addends(Scaled), IsNew) > 1)
          continue;
        if (Comparison.is(Kind::Zero)) {
          Out.push_back(implies(Comparison, equal(Scaled, 0)));
        } else {
          Out.push_back(implies(Comparison && Rest >= 0, Scaled >= 0));
          Out.push_back(implies(!Comparison && Rest >= 0, Scaled + Rest <= 0));
        }
      }
  const size_t MostOrdered = Out.size() + MaxProductLemmas;
  for (size_t I = 0; I < Monomials.size(); ++I)
    for (size_t J = 0; J < I && Out.size() < MostOrdered; ++J)
      orderMonomials(Monomials[J], Monomials[I], Out);
}

void addComparisonProducts(TermRange Monomials, TermRange Comparisons,
                           Lemmas &Out) {
  Terms Slacks;
  for (const Term Comparison : Comparisons)
    if (Comparison.is(Kind::NonNegative) && !Comparison->Nonlinear &&
        Slacks.size() < MaxMultiplied)
      Slacks.push_back(Comparison.operand());
  auto IsKnown = [&](const Addend &Part) {
    return !Part.Atom.is(Kind::Monomial) || is_contained(Monomials, Part.Atom);
  };
  for (size_t I = 0; I < Slacks.size(); ++I)
    for (size_t J = 0; J <= I; ++J) {
      const Term A = Slacks[I];
      const Term B = Slacks[J];
      const Term Both = A * B;
      if (Both.is(Kind::Huge) || !all_of(addends(Both), IsKnown))
        continue;
      // No integer lies between 0 and 1.
      Out.push_back(I == J ? A <= Both && -A <= Both
                           : implies(A >= 0 && B >= 0, Both >= 0));
    }
}

} // namespace arx::proof
