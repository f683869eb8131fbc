// Places floats among the integers, so that a float that was compared or
// clamped can become an index.
//
// A float that is not NaN lies between its floor and its ceiling. Nothing here
// speaks of an operation whose rounding a target may change.

#include "Prove/Solve/Lemmas.h"
#include <cfloat>
#include <cmath>

namespace arx::proof {

static Term atMost(Term X, Term Y) {
  return floorOf(X) <= floorOf(Y) && ceilingOf(X) <= ceilingOf(Y);
}

static Term alike(Term X, Term Y) {
  return equal(isNaN(X), isNaN(Y)) && atMost(X, Y) && atMost(Y, X);
}

static Term isWhole(Term X, Term Number) {
  return equal(floorOf(X), Number) && equal(ceilingOf(X), Number);
}

static Term aboutConstant(Term X) {
  const double Value = floatValue(X).value_or(0);
  if (std::isnan(Value))
    return isNaN(X);
  constexpr WideInt Far = WideInt{1} << 70;
  if (std::abs(Value) >= static_cast<double>(Far))
    return !isNaN(X) && (Value > 0 ? floorOf(X) >= Far : ceilingOf(X) <= -Far);
  const Term Placed =
      equal(floorOf(X), static_cast<WideInt>(std::floor(Value))) &&
      equal(ceilingOf(X), static_cast<WideInt>(std::ceil(Value)));
  // In the mode that -ffast-math sets, the processor reads a denormal as 0.
  const double LeastNormal = isSingle(X->Element) ? FLT_MIN : DBL_MIN;
  if (Value != 0 && std::abs(Value) < LeastNormal)
    return !isNaN(X) && (Placed || isWhole(X, X.pool().integer(0)));
  return !isNaN(X) && Placed;
}

static Term aboutConversion(Term X) {
  const Term From = X.operand();
  if (From->Is == Sort::Float)
    return X->Element == Scalar::F64 ? alike(X, From) : X.pool().truth(true);
  const WideInt Exact = WideInt{1} << precisionOf(X->Element);
  return !isNaN(X) && isWhole(X, floorOf(X)) &&
         implies(within(From, {-Exact, Exact}), isWhole(X, From)) &&
         implies(From >= Exact, floorOf(X) >= Exact) &&
         implies(From <= -Exact, floorOf(X) <= -Exact);
}

/// `X` is the lesser or the greater of its operands, where neither is NaN.
static Term aboutExtreme(Term X, bool Least, bool SkipsNaN) {
  const Term A = X.lhs();
  const Term B = X.rhs();
  const Term Ordered =
      Least ? atMost(X, A) && atMost(X, B) : atMost(A, X) && atMost(B, X);
  const Term Numbers = !isNaN(A) && !isNaN(B);
  const Term Usual = implies(Numbers, Ordered && (alike(X, A) || alike(X, B)));
  // A signalling NaN may give NaN even where a quiet one is skipped.
  if (SkipsNaN)
    return Usual && (alike(X, A) || alike(X, B));
  return Usual && (Numbers || isNaN(X));
}

static Term aboutMath(Term X) {
  const Term A = X->Arguments.front();
  auto RoundsTo = [&](Term Number) {
    return equal(isNaN(X), isNaN(A)) && isWhole(X, Number);
  };
  switch (operatorOf(X).Fn) {
  case MathFn::Floor:
    return RoundsTo(floorOf(A));
  case MathFn::Ceil:
    return RoundsTo(ceilingOf(A));
  case MathFn::Trunc:
    return RoundsTo(choice(floorOf(A) >= 0, floorOf(A), ceilingOf(A)));
  case MathFn::Round:
  case MathFn::Rint:
    return RoundsTo(floorOf(A)) || RoundsTo(ceilingOf(A));
  case MathFn::Fmin:
  case MathFn::Fmax:
    return aboutExtreme(X, operatorOf(X).Fn == MathFn::Fmin, true);
  default:
    return X.pool().truth(true);
  }
}

static Term aboutOperation(Term X) {
  const Term A = X->Arguments.front();
  auto Negated = [&] {
    return equal(isNaN(X), isNaN(A)) && equal(floorOf(X), -ceilingOf(A)) &&
           equal(ceilingOf(X), -floorOf(A));
  };
  switch (operatorOf(X).Does) {
  case OpKind::Cast:
    return aboutConversion(X);
  case OpKind::Neg:
    return Negated();
  case OpKind::Abs:
    return choice(floorOf(A) >= 0, alike(X, A), Negated());
  case OpKind::Minimum:
  case OpKind::Maximum:
    return aboutExtreme(X, X.does(OpKind::Minimum), false);
  case OpKind::Math:
    return aboutMath(X);
  default:
    return X.pool().truth(true);
  }
}

/// The integer that was converted to `X`, if there is one.
static Term convertedInteger(Term X) {
  return X.does(OpKind::Cast) && X.operand()->Is == Sort::Int ? X.operand()
                                                              : Term();
}

/// Rounding keeps order, so a float beyond a rounded integer is beyond that
/// integer.
static Term less(Term X, Term Y) {
  Term Known = atMost(X, Y) && floorOf(X) < ceilingOf(Y);
  if (const Term Limit = convertedInteger(Y); Limit.exists())
    Known = Known && floorOf(X) < Limit;
  if (const Term Limit = convertedInteger(X); Limit.exists())
    Known = Known && Limit < ceilingOf(Y);
  return Known;
}

static Term aboutComparison(Term Holds) {
  const Term X = Holds.lhs();
  const Term Y = Holds.rhs();
  const Term Numbers = !isNaN(X) && !isNaN(Y);
  switch (operatorOf(Holds).Does) {
  case OpKind::Lt:
    return choice(Holds, Numbers && less(X, Y), implies(Numbers, atMost(Y, X)));
  case OpKind::Le:
    return choice(Holds, Numbers && atMost(X, Y), implies(Numbers, less(Y, X)));
  default:
    return X == Y ? equal(Holds, Numbers)
                  : implies(Holds, Numbers && alike(X, Y));
  }
}

void addFloatLemmas(Term T, Lemmas &Out) {
  if (T->Is == Sort::Bool)
    return Out.push_back(aboutComparison(T));
  Out.push_back(within(ceilingOf(T) - floorOf(T), {0, 1}));
  if (T.is(Kind::Constant))
    Out.push_back(aboutConstant(T));
  else if (T.is(Kind::Choice))
    Out.push_back(
        choice(T.condition(), alike(T, T.ifTrue()), alike(T, T.ifFalse())));
  else if (T.is(Kind::Operation))
    Out.push_back(aboutOperation(T));
}

} // namespace arx::proof
