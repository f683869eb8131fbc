// Encodes arithmetic, comparisons and conversions.

#include "Prove/Encode/Encoder.h"
#include "llvm/ADT/bit.h"
#include <cmath>

using namespace llvm;

namespace arx::proof {

static Term apply(OpKind Does, Term A, Term B) {
  if (Does == OpKind::Add)
    return A + B;
  return Does == OpKind::Sub ? A - B : A * B;
}

Term Encoder::scalar(Op &O) {
  const Scalar S = O.result()->Ty.Element;
  if (isFloat(S) && !matters(O.result()))
    return unknown(S);
  Terms X = terms(O.Operands);
  switch (O.Kind) {
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return comparison(O, X[0], X[1]);
  case OpKind::Cast:
    return conversion(O, X[0]);
  case OpKind::Bitcast:
    if (isInteger(S) && X[0]->Is == Sort::Int)
      return wrapped(O, X[0]);
    return IsRule ? proof::operation({O.Kind}, S, X) : unknown(S);
  case OpKind::Pick:
    return choice(matters(O.result()) ? settled(X[0]) : X[0], X[1], X[2]);
  case OpKind::Fits:
    return within(apply(O.Tested, X[0], X[1]),
                  Interval::of(O.Operands[0]->Ty.Element));
  case OpKind::ShapeFits:
    return shapeFits(axes(O.Operands));
  default:
    if (isFloat(S))
      return floating(O, X);
    return S == Scalar::Bool ? boolean(O, X) : integer(O, X);
  }
}

Term Encoder::wrapped(const Op &O, Term Ideal) {
  const Interval Limits = Interval::of(O.result()->Ty.Element);
  const bool WorthTrying = matters(O.result()) || !Ideal->Vague;
  return WorthTrying && isEvident(within(Ideal, Limits)) ? Ideal
                                                         : wrap(Ideal, Limits);
}

/// No index is of such a degree, and the solver would spend long on it.
static bool isHighPower(Term T) {
  constexpr size_t MaxDegree = 6;
  return any_of(addends(T), [](const Addend &Part) {
    return Part.Atom.is(Kind::Huge) || factors(Part.Atom).size() > MaxDegree;
  });
}

Term Encoder::arithmetic(Op &O, Term Ideal) {
  const Scalar S = O.result()->Ty.Element;
  if (!isSigned(S) || O.Wraps)
    return wrapped(O, Ideal);
  const Weight W = weight(O.result());
  const Term Fits = within(Ideal, Interval::of(S));
  if (O.Exact || Fits.isTrue() ||
      ((W != Weight::None || !Ideal->Vague) && isEvident(Fits))) {
    O.Exact = true;
    return Ideal;
  }
  if (W != Weight::None && !Wrapping && !IsRule && !OpenMatch &&
      isHighPower(Ideal)) {
    if (W == Weight::Critical)
      M.Fits.push_back({&O, here(), P.truth(false)});
    return unknown(S);
  }
  if (W == Weight::Critical && !Wrapping) {
    // A rule takes this for granted. It is an obligation where the rule is
    // used.
    if (!IsRule)
      (OpenMatch ? OpenMatch->Conditions : M.Fits)
          .push_back({&O, here(), Fits});
    know({Fits, Origin::Capacity});
    return Ideal;
  }
  if (Wrapping || IsRule || OpenMatch)
    return wrap(Ideal, Interval::of(S));
  if (W == Weight::None)
    return unknown(S);

  // The result has its own name, so that the operation is only checked if a
  // proof turns out to use what that name means.
  Premise *Exact = newPremise(&O);
  M.Fits.push_back({&O, here(), Fits, Exact});
  const Term Result = unknown(S, Ideal->Vague);
  M.Meanings[Result.node()] = Ideal;
  know({.Holds = equal(Result, Ideal),
        .Needs = Exact,
        .Defines = Result->Head->Id});
  return Result;
}

Term Encoder::division(const Op &O, Term A, Term B) {
  const std::optional<WideInt> Divisor = B.asInt();
  if (Divisor > 0 && matters(O.result()) && isEvident(A >= 0))
    return O.Kind == OpKind::Div ? floorDiv(A, *Divisor) : modulo(A, *Divisor);
  return O.Kind == OpKind::Div ? quotient(A, B) : remainder(A, B);
}

Term Encoder::integer(Op &O, TermRange X) {
  const Scalar S = O.result()->Ty.Element;
  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
    return arithmetic(O, apply(O.Kind, X[0], X[1]));
  case OpKind::Neg:
    return arithmetic(O, -X[0]);
  case OpKind::Div:
  case OpKind::Rem:
    return division(O, X[0], X[1]);
  case OpKind::Min:
  case OpKind::Minimum:
  case OpKind::Max:
  case OpKind::Maximum: {
    const bool Least = O.Kind == OpKind::Min || O.Kind == OpKind::Minimum;
    for (const size_t I : {0, 1})
      if (matters(O.result()) && isEvident(X[I] <= X[1 - I]))
        return X[Least ? I : 1 - I];
    return Least ? minimum(X[0], X[1]) : maximum(X[0], X[1]);
  }
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Shr:
    return bitwise(O.Kind, S, X[0], X[1]);
  case OpKind::Shl:
    return wrapped(O, X[0] * powerOfTwo(X[1]));
  case OpKind::Not:
    return -X[0] + (isSigned(S) ? -1 : limitsOf(S).High);
  case OpKind::Math:
    return proof::operation({O.Kind, O.Fn}, S, X);
  default:
    return unknown(S);
  }
}

Term Encoder::boolean(Op &O, TermRange X) {
  switch (O.Kind) {
  case OpKind::And:
  case OpKind::Min:
    return X[0] && X[1];
  case OpKind::Or:
  case OpKind::Max:
    return X[0] || X[1];
  case OpKind::Xor:
    return !equal(X[0], X[1]);
  case OpKind::Not:
    return !X[0];
  default:
    return unknown(Scalar::Bool);
  }
}

/// Whether the lemmas about floats know it. None of these rounds.
static bool hasLemmas(const Op &O) {
  if (O.Kind == OpKind::Math)
    return (O.Fn >= MathFn::Floor && O.Fn <= MathFn::Rint) ||
           O.Fn == MathFn::Fmin || O.Fn == MathFn::Fmax;
  return O.Kind == OpKind::Neg || O.Kind == OpKind::Abs ||
         O.Kind == OpKind::Minimum || O.Kind == OpKind::Maximum;
}

static Term floatOf(Pool &P, Scalar S, double Number) {
  return P.real(S, S == Scalar::F32
                       ? bit_cast<uint32_t>(static_cast<float>(Number))
                       : bit_cast<uint64_t>(Number));
}

/// Gives one form to operations that IEEE 754 makes equal, since the solver is
/// slow to find that out.
static Term canonical(Operator What, Scalar S, TermRange X) {
  if (What.Does == OpKind::Sub)
    return canonical({OpKind::Add}, S,
                     {X[0], canonical({OpKind::Neg}, S, X[1])});
  if (What.Does == OpKind::Neg && X[0].is(Kind::Operation) &&
      operatorOf(X[0]).Does == OpKind::Neg)
    return X[0][0];
  if (What.Does == OpKind::Add && X[0] == X[1])
    return operation({OpKind::Mul}, S, {X[0], floatOf(X[0].pool(), S, 2)});
  const std::optional<double> Divisor =
      What.Does == OpKind::Div ? floatValue(X[1]) : std::nullopt;
  int Exponent = 0;
  if (Divisor && std::frexp(*Divisor, &Exponent) == 0.5 &&
      std::abs(Exponent) < 64)
    return operation({OpKind::Mul}, S,
                     {X[0], floatOf(X[0].pool(), S, 1 / *Divisor)});
  return operation(What, S, X);
}

Term Encoder::floating(const Op &O, TermRange X) {
  const Scalar S = O.result()->Ty.Element;
  auto Less = [](Term A, Term B) {
    return proof::operation({OpKind::Lt}, Scalar::Bool, {A, B});
  };
  if (O.Kind == OpKind::Min)
    return choice(Less(X[1], X[0]), X[1], X[0]);
  if (O.Kind == OpKind::Max)
    return choice(Less(X[0], X[1]), X[1], X[0]);
  if (!IsRule && !hasLemmas(O))
    return unknown(S);
  if (O.Kind == OpKind::MulAdd)
    return canonical({OpKind::Add}, S,
                     {canonical({OpKind::Mul}, S, X.take_front(2)), X[2]});
  return canonical({O.Kind, O.Fn}, S, X);
}

static bool isBitsOfFloat(Term T) {
  return T.is(Kind::Operation) && operatorOf(T).Does == OpKind::Bitcast &&
         T[0]->Is == Sort::Float;
}

/// Equality of two values of the integer type `S`.
static Term sameInteger(Term A, Term B, Scalar S) {
  if (isBitsOfFloat(A) && isBitsOfFloat(B))
    return equal(A[0], B[0]);
  // Two values of one type are equal if they are congruent.
  const WideInt Modulus = WideInt{1} << bitWidth(S);
  if ((A.is(Kind::Wrap) || B.is(Kind::Wrap)) &&
      modulo(withoutWraps(A - B, Modulus), Modulus).asInt() == 0)
    return A.pool().truth(true);
  return equal(A, B);
}

Term Encoder::comparison(const Op &O, Term A, Term B) {
  const bool Negated = O.Kind == OpKind::Ne;
  const OpKind Relation = Negated ? OpKind::Eq : O.Kind;
  Term Holds;
  if (A->Is == Sort::Float) {
    Holds = proof::operation({Relation}, Scalar::Bool, {A, B});
  } else if (A->Is == Sort::Bool) {
    Holds = Relation == OpKind::Eq   ? equal(A, B)
            : Relation == OpKind::Lt ? !A && B
                                     : implies(A, B);
  } else {
    Holds = Relation == OpKind::Eq
                ? sameInteger(A, B, O.Operands[0]->Ty.Element)
            : Relation == OpKind::Lt ? A < B
                                     : A <= B;
    if (matters(O.result()) && !Holds.is(Kind::Constant))
      M.Comparisons.push_back(Relation == OpKind::Lt ? B - A - 1 : B - A);
  }
  return Negated ? !Holds : Holds;
}

Term Encoder::conversion(Op &O, Term X) {
  const Scalar To = O.result()->Ty.Element;
  if (To == Scalar::Bool && X->Is == Sort::Float)
    return !proof::operation({OpKind::Eq}, To, {X, P.real(X->Element, 0)});
  if (X->Is == Sort::Bool)
    X = indicator(X);
  if (To == Scalar::Bool)
    return !equal(X, 0);
  if (isFloat(To))
    return proof::operation({OpKind::Cast}, To, X);
  if (X->Is == Sort::Float) {
    const Term Whole = unknown(To);
    if (matters(O.result()))
      know({.Holds =
                equal(Whole, choice(floorOf(X) >= 0, floorOf(X), ceilingOf(X))),
            .Defines = Whole->Head->Id});
    return Whole;
  }
  const Interval Limits = Interval::of(To);
  const Term Result =
      O.Exact || Limits.contains(Interval::of(O.Operands[0]->Ty.Element))
          ? X
          : wrapped(O, X);
  if (Result == X)
    O.Exact = true;
  else if (weight(O.result()) == Weight::Critical && !IsRule && !OpenMatch)
    M.Casts.push_back({&O, here(), within(X, Limits)});
  return Result;
}

} // namespace arx::proof
