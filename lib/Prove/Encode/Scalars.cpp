// Encodes arithmetic, comparisons and conversions. An operation that has no
// case here gives an unknown, which is always sound.

#include "Prove/Encode/Constructs.h"
#include <cmath>

namespace arx::proof {

/// Below this exponent, a power of two has an exact inverse in each type.
constexpr int MaxInvertedExponent = 64;

using Operands = PartsOf<Term>;

static Term apply(OpKind Does, Term A, Term B) {
  if (Does == OpKind::Add)
    return A + B;
  return Does == OpKind::Sub ? A - B : A * B;
}

static Term wrapped(Context &C, const Op &O, Term Ideal) {
  const Interval Limits = limitsOf(O.result()->Ty.Element);
  const bool WorthTrying = C.matters(O.result()) || !Ideal->Vague;
  return WorthTrying && C.isEvident(within(Ideal, Limits))
             ? Ideal
             : wrap(Ideal, Limits);
}

/// No index is of such a degree, and the solver would spend long on it.
static bool isHighPower(Term T) {
  constexpr size_t MaxDegree = 6;
  return any_of(addends(T), [](const Addend &Part) {
    return Part.Atom.is(Kind::Huge) || factors(Part.Atom).size() > MaxDegree;
  });
}

static Term arithmetic(Context &C, Op &O, Term Ideal) {
  const Scalar S = O.result()->Ty.Element;
  if (!isSigned(S) || O.Wraps)
    return wrapped(C, O, Ideal);
  const Weight W = C.weight(O.result());
  const Term Fits = within(Ideal, limitsOf(S));
  if (O.Exact || Fits.isTrue() ||
      ((W != Weight::None || !Ideal->Vague) && C.isEvident(Fits))) {
    O.Exact = true;
    return Ideal;
  }
  if (W != Weight::None && !C.Wrapping && !C.IsRule && !C.OpenMatch &&
      isHighPower(Ideal)) {
    if (W == Weight::Critical)
      C.M.Fits.push_back({&O, C.here(), C.P.truth(false)});
    return C.unknown(S);
  }
  if (W == Weight::Critical && !C.Wrapping) {
    // A rule takes this for granted. It is an obligation where the rule is
    // used.
    if (!C.IsRule)
      (C.OpenMatch ? C.OpenMatch->Conditions : C.M.Fits)
          .push_back({&O, C.here(), Fits});
    C.know({Fits, Origin::Capacity});
    return Ideal;
  }
  if (C.Wrapping || C.IsRule || C.OpenMatch)
    return wrap(Ideal, limitsOf(S));
  if (W == Weight::None)
    return C.unknown(S);

  // The result has its own name, so that the operation is only checked if a
  // proof turns out to use what that name means.
  Premise *Exact = C.newPremise(&O);
  C.M.Fits.push_back({&O, C.here(), Fits, Exact});
  const Term Result = C.unknown(S, Ideal->Vague);
  C.M.Meanings[Result.node()] = Ideal;
  C.know({.Holds = equal(Result, Ideal),
          .Needs = Exact,
          .Defines = Result->Head->Id});
  return Result;
}

static Term division(Context &C, const Op &O, Term A, Term B) {
  const std::optional<WideInt> Divisor = B.asInt();
  if (Divisor > 0 && C.matters(O.result()) && C.isEvident(A >= 0))
    return O.Kind == OpKind::Div ? floorDiv(A, *Divisor) : modulo(A, *Divisor);
  return O.Kind == OpKind::Div ? quotient(A, B) : remainder(A, B);
}

static Term integer(Context &C, Op &O, Operands X) {
  const Scalar S = O.result()->Ty.Element;
  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
    return arithmetic(C, O, apply(O.Kind, X.lhs(), X.rhs()));
  case OpKind::Neg:
    return arithmetic(C, O, -X.operand());
  case OpKind::Div:
  case OpKind::Rem:
    return division(C, O, X.lhs(), X.rhs());
  case OpKind::Min:
  case OpKind::Minimum:
  case OpKind::Max:
  case OpKind::Maximum: {
    const bool Least = O.Kind == OpKind::Min || O.Kind == OpKind::Minimum;
    for (const auto &[Low, High] : X.eitherOrder())
      if (C.matters(O.result()) && C.isEvident(Low <= High))
        return Least ? Low : High;
    return Least ? minimum(X.lhs(), X.rhs()) : maximum(X.lhs(), X.rhs());
  }
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Shr:
    return bitwise(O.Kind, S, X.lhs(), X.rhs());
  case OpKind::Shl:
    return wrapped(C, O, X.lhs() * powerOfTwo(X.rhs()));
  case OpKind::Not:
    return -X.operand() + (isSigned(S) ? -1 : limitsOf(S).High);
  case OpKind::Math:
    return operation({O.Kind, O.Fn}, S, X.arguments());
  default:
    return C.unknown(S);
  }
}

static Term boolean(Context &C, Operands X) {
  switch (X.Kind) {
  case OpKind::And:
  case OpKind::Min:
    return X.lhs() && X.rhs();
  case OpKind::Or:
  case OpKind::Max:
    return X.lhs() || X.rhs();
  case OpKind::Xor:
    return !equal(X.lhs(), X.rhs());
  case OpKind::Not:
    return !X.operand();
  default:
    return C.unknown(Scalar::Bool);
  }
}

/// Whether the lemmas about floats know it. None of these rounds.
static bool hasLemmas(const Op &O) {
  if (O.Kind == OpKind::Math)
    return mathClass(O.Fn) == MathClass::ToWhole || O.Fn == MathFn::Fmin ||
           O.Fn == MathFn::Fmax;
  return O.Kind == OpKind::Neg || O.Kind == OpKind::Abs ||
         O.Kind == OpKind::Minimum || O.Kind == OpKind::Maximum;
}

static Term floatOf(Pool &P, Scalar S, double Number) {
  return P.real(S, floatBits(S, Number));
}

/// Gives one form to operations that IEEE 754 makes equal, since the solver is
/// slow to find that out.
static Term canonical(Operator What, Scalar S, TermRange Given) {
  Pool &P = Given.front().pool();
  const Operands X(What.Does, Given);
  if (What.Does == OpKind::Sub)
    return canonical({OpKind::Add}, S,
                     {X.lhs(), canonical({OpKind::Neg}, S, X.rhs())});
  if (What.Does == OpKind::Neg && X.operand().does(OpKind::Neg))
    return X.operand().operand();
  if (What.Does == OpKind::Add && X.lhs() == X.rhs())
    return operation({OpKind::Mul}, S, {X.lhs(), floatOf(P, S, 2)});
  const std::optional<double> Divisor =
      What.Does == OpKind::Div ? floatValue(X.rhs()) : std::nullopt;
  int Exponent = 0;
  if (Divisor && std::frexp(*Divisor, &Exponent) == 0.5 &&
      std::abs(Exponent) < MaxInvertedExponent)
    return operation({OpKind::Mul}, S, {X.lhs(), floatOf(P, S, 1 / *Divisor)});
  return operation(What, S, Given);
}

static Term floating(Context &C, const Op &O, Operands X) {
  const Scalar S = O.result()->Ty.Element;
  auto Less = [](Term A, Term B) {
    return operation({OpKind::Lt}, Scalar::Bool, {A, B});
  };
  if (O.Kind == OpKind::Min)
    return choice(Less(X.rhs(), X.lhs()), X.rhs(), X.lhs());
  if (O.Kind == OpKind::Max)
    return choice(Less(X.lhs(), X.rhs()), X.rhs(), X.lhs());
  if (!C.IsRule && !hasLemmas(O))
    return C.unknown(S);
  if (O.Kind == OpKind::MulAdd)
    return canonical(
        {OpKind::Add}, S,
        {canonical({OpKind::Mul}, S, {X.lhs(), X.rhs()}), X.addend()});
  return canonical({O.Kind, O.Fn}, S, X.Operands);
}

static bool isBitsOfFloat(Term T) {
  return T.does(OpKind::Bitcast) && T.operand()->Is == Sort::Float;
}

/// Equality of two values of the integer type `S`.
static Term sameInteger(Term A, Term B, Scalar S) {
  if (isBitsOfFloat(A) && isBitsOfFloat(B))
    return equal(A.operand(), B.operand());
  // Two values of one type are equal if they are congruent.
  const WideInt Modulus = WideInt{1} << bitWidth(S);
  if ((A.is(Kind::Wrap) || B.is(Kind::Wrap)) &&
      modulo(withoutWraps(A - B, Modulus), Modulus).asInt() == 0)
    return A.pool().truth(true);
  return equal(A, B);
}

static Term comparison(Context &C, const Op &O, Term A, Term B) {
  const bool Negated = O.Kind == OpKind::Ne;
  const OpKind Relation = Negated ? OpKind::Eq : O.Kind;
  Term Holds;
  if (A->Is == Sort::Float) {
    Holds = operation({Relation}, Scalar::Bool, {A, B});
  } else if (A->Is == Sort::Bool) {
    Holds = Relation == OpKind::Eq   ? equal(A, B)
            : Relation == OpKind::Lt ? !A && B
                                     : implies(A, B);
  } else {
    Holds = Relation == OpKind::Eq   ? sameInteger(A, B, O.lhs()->Ty.Element)
            : Relation == OpKind::Lt ? A < B
                                     : A <= B;
    if (C.matters(O.result()) && !Holds.is(Kind::Constant))
      C.M.Comparisons.push_back(Relation == OpKind::Lt ? B - A - 1 : B - A);
  }
  return Negated ? !Holds : Holds;
}

static Term conversion(Context &C, Op &O, Term X) {
  const Scalar To = O.result()->Ty.Element;
  if (To == Scalar::Bool && X->Is == Sort::Float)
    return !operation({OpKind::Eq}, To, {X, C.P.real(X->Element, 0)});
  if (X->Is == Sort::Bool)
    X = indicator(X);
  if (To == Scalar::Bool)
    return !equal(X, 0);
  if (isFloat(To))
    return operation({OpKind::Cast}, To, X);
  if (X->Is == Sort::Float) {
    const Term Whole = C.unknown(To);
    if (C.matters(O.result()))
      C.know({.Holds = equal(Whole,
                             choice(floorOf(X) >= 0, floorOf(X), ceilingOf(X))),
              .Defines = Whole->Head->Id});
    return Whole;
  }
  const Interval Limits = limitsOf(To);
  const Term Result =
      O.Exact || Limits.contains(limitsOf(O.operand()->Ty.Element))
          ? X
          : wrapped(C, O, X);
  if (Result == X)
    O.Exact = true;
  else if (C.weight(O.result()) == Weight::Critical && !C.IsRule &&
           !C.OpenMatch)
    C.M.Casts.push_back({&O, C.here(), within(X, Limits)});
  return Result;
}

Term scalarTerm(Context &C, Op &O) {
  const Scalar S = O.result()->Ty.Element;
  if (isFloat(S) && !C.matters(O.result()))
    return C.unknown(S);
  const Terms Given = C.terms(O.Operands);
  const Operands X(O.Kind, Given);
  if (O.is(Trait::Compares))
    return comparison(C, O, X.lhs(), X.rhs());
  switch (O.Kind) {
  case OpKind::Cast:
    return conversion(C, O, X.operand());
  case OpKind::Bitcast:
    if (isInteger(S) && X.operand()->Is == Sort::Int)
      return wrapped(C, O, X.operand());
    return C.IsRule ? operation({O.Kind}, S, Given) : C.unknown(S);
  case OpKind::Pick:
    return choice(C.matters(O.result()) ? C.settled(X.condition())
                                        : X.condition(),
                  X.ifTrue(), X.ifFalse());
  case OpKind::Fits:
    return within(apply(O.Tested, X.lhs(), X.rhs()),
                  limitsOf(O.lhs()->Ty.Element));
  case OpKind::ShapeFits:
    return shapeFits(C, C.axes(O.axes()));
  default:
    if (isFloat(S))
      return floating(C, O, X);
    return S == Scalar::Bool ? boolean(C, X) : integer(C, O, X);
  }
}

} // namespace arx::proof
