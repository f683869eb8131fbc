// Integer terms: polynomials in normal form over atoms, with their ranges.

#include "Prove/Terms/Term.h"

namespace arx::proof {

/// A product with more addends or factors than these is left unexpanded.
constexpr size_t MaxAddends = 96;
constexpr size_t MaxDegree = 8;

SmallVector<Addend, 4> addends(Term T) {
  if (T.is(Kind::Constant))
    return {};
  if (!T.is(Kind::Sum))
    return {{1, T}};
  SmallVector<Addend, 4> Parts;
  for (size_t I = 0; I < T->Arguments.size(); ++I)
    Parts.push_back({T->Factors[I], T[I]});
  return Parts;
}

WideInt offset(Term T) {
  return T.is(Kind::Constant) || T.is(Kind::Sum) ? T->Number : 0;
}

Terms factors(Term Atom) {
  return Atom.is(Kind::Monomial) ? Atom->Arguments : Terms{Atom};
}

WideInt coefficient(Term T, Term Atom) {
  for (const Addend &Part : addends(T))
    if (Part.Atom == Atom)
      return Part.Factor;
  return 0;
}

Addend leadingAddend(Term T) {
  Addend Lead{0, Term()};
  for (const Addend &Part : addends(T))
    if (!Lead.Atom.exists() ||
        Part.Atom->newestSymbol() >= Lead.Atom->newestSymbol())
      Lead = Part;
  return Lead;
}

/// Returns null if a number is too large.
static Term polynomial(Pool &P, MutableArrayRef<Addend> Parts, WideInt Offset) {
  std::sort(Parts.begin(), Parts.end(), [](const Addend &A, const Addend &B) {
    return isOlder(A.Atom, B.Atom);
  });
  if (magnitude(Offset) > Largest)
    return {};
  Node N{.Form = Kind::Sum, .Number = Offset, .Range = {Offset, Offset}};
  for (size_t I = 0; I < Parts.size();) {
    const Term Atom = Parts[I].Atom;
    WideInt Factor = 0;
    for (; I < Parts.size() && Parts[I].Atom == Atom; ++I) {
      Factor += Parts[I].Factor;
      if (magnitude(Factor) > Largest)
        return {};
    }
    if (Factor == 0)
      continue;
    N.Arguments.push_back(Atom);
    N.Factors.push_back(Factor);
    N.Range = N.Range + Interval{Factor, Factor} * Atom->Range;
  }
  if (N.Arguments.empty())
    return P.integer(Offset);
  if (N.Arguments.size() == 1 && N.Factors[0] == 1 && Offset == 0)
    return N.Arguments[0];
  return P.intern(std::move(N));
}

static Term huge(Term A, Term B, Term C, Term D) {
  return written(Kind::Huge, Sort::Int, {A, B, C, D},
                 A->Range * B->Range + C->Range * D->Range);
}

/// `X * A + Y * B`.
static Term combine(WideInt X, Term A, WideInt Y, Term B) {
  Pool &P = A.pool();
  SmallVector<Addend, 8> Parts;
  for (const Addend &Part : addends(A))
    Parts.push_back({saturatingProduct(X, Part.Factor), Part.Atom});
  if (Y != 0)
    for (const Addend &Part : addends(B))
      Parts.push_back({saturatingProduct(Y, Part.Factor), Part.Atom});
  const WideInt Left = saturatingProduct(X, offset(A));
  const WideInt Right = saturatingProduct(Y, offset(B));
  if (magnitude(Left) <= Largest)
    if (const Term Sum = polynomial(P, Parts, Left + Right); Sum.exists())
      return Sum;
  return huge(P.integer(X), A, P.integer(Y), B);
}

Term operator+(Term A, Term B) { return combine(1, A, 1, B); }
Term operator-(Term A, Term B) { return combine(1, A, -1, B); }
Term operator*(WideInt Factor, Term A) { return combine(Factor, A, 0, A); }

Term partOf(Term T, function_ref<bool(Term)> Keep) {
  SmallVector<Addend, 4> Parts = addends(T);
  erase_if(Parts, [&](const Addend &Part) { return !Keep(Part.Atom); });
  return polynomial(T.pool(), Parts, 0);
}

static Term monomial(Pool &P, Terms Atoms) {
  if (Atoms.size() <= 1)
    return Atoms.empty() ? P.integer(1) : Atoms[0];
  std::sort(Atoms.begin(), Atoms.end(), isOlder);
  Interval Range{1, 1};
  for (size_t I = 0; I < Atoms.size(); ++I) {
    Interval Next = Atoms[I]->Range;
    if (I + 1 < Atoms.size() && Atoms[I] == Atoms[I + 1]) {
      Next = Next * Next;
      Next.Low = std::max<WideInt>(Next.Low, 0);
      ++I;
    }
    Range = Range * Next;
  }
  return written(Kind::Monomial, Sort::Int, Atoms, Range);
}

Term cofactor(Term Monomial, Term Factor) {
  Terms Atoms = factors(Monomial);
  auto *Found = find(Atoms, Factor);
  if (Found == Atoms.end())
    return {};
  Atoms.erase(Found);
  return monomial(Monomial.pool(), std::move(Atoms));
}

static Term expand(Term A, Term B) {
  const SmallVector<Addend, 4> Left = addends(A);
  const SmallVector<Addend, 4> Right = addends(B);
  if (Left.size() * Right.size() > MaxAddends)
    return {};
  SmallVector<Addend, 8> Parts;
  for (const Addend &L : Left) {
    Parts.push_back({saturatingProduct(L.Factor, offset(B)), L.Atom});
    for (const Addend &R : Right) {
      Terms Atoms = factors(L.Atom);
      Atoms.append(factors(R.Atom));
      if (Atoms.size() > MaxDegree)
        return {};
      Parts.push_back({saturatingProduct(L.Factor, R.Factor),
                       monomial(A.pool(), std::move(Atoms))});
    }
  }
  for (const Addend &R : Right)
    Parts.push_back({saturatingProduct(R.Factor, offset(A)), R.Atom});
  return polynomial(A.pool(), Parts, saturatingProduct(offset(A), offset(B)));
}

Term operator*(Term A, Term B) {
  if (A.is(Kind::Constant))
    return A->Number * B;
  if (B.is(Kind::Constant))
    return B->Number * A;
  if (const Term Expanded = expand(A, B); Expanded.exists())
    return Expanded;
  const Term Nothing = A.pool().integer(0);
  return isOlder(A, B) ? huge(A, B, Nothing, Nothing)
                       : huge(B, A, Nothing, Nothing);
}

Term multiplied(Pool &P, TermRange Factors) {
  Term All = P.integer(1);
  for (const Term Factor : Factors)
    All = All * Factor;
  return All;
}

/// Splits `A` into `Divisor * first + second`, with all it can in the first.
static std::pair<Term, Term> splitMultiples(Term A, WideInt Divisor) {
  SmallVector<Addend, 4> Whole;
  SmallVector<Addend, 4> Rest;
  for (const Addend &Part : addends(A))
    if (Part.Factor % Divisor == 0)
      Whole.push_back({Part.Factor / Divisor, Part.Atom});
    else
      Rest.push_back(Part);
  const WideInt Times = offset(A) / Divisor;
  return {polynomial(A.pool(), Whole, Times),
          polynomial(A.pool(), Rest, offset(A) - Times * Divisor)};
}

Term floorDiv(Term A, WideInt Divisor) {
  const auto [Whole, Rest] = splitMultiples(A, Divisor);
  Interval Range = Rest->Range;
  if (Range.hasLow())
    Range.Low = divideDown(Range.Low, Divisor);
  if (Range.hasHigh())
    Range.High = divideDown(Range.High, Divisor);
  if (Range.Low == Range.High)
    return Whole + Range.Low;
  return Whole + written(Kind::FloorDiv, Sort::Int, Rest, Range, Divisor);
}

Term quotient(Term A, Term B) {
  if (const std::optional<WideInt> Divisor = B.asInt(); Divisor && *Divisor) {
    const WideInt Size = magnitude(*Divisor);
    const Term Result = choice(A >= 0, floorDiv(A, Size), -floorDiv(-A, Size));
    return *Divisor > 0 ? Result : -Result;
  }
  const WideInt Most = A->Range.largestMagnitude();
  const bool Natural = A->Range.Low >= 0 && B->Range.Low >= 0;
  return written(Kind::Quotient, Sort::Int, {A, B},
                 {Natural ? 0 : -Most, Most});
}

Term remainder(Term A, Term B) {
  if (const std::optional<WideInt> Divisor = B.asInt(); Divisor && *Divisor) {
    const WideInt Size = magnitude(*Divisor);
    return choice(A >= 0, modulo(A, Size), -modulo(-A, Size));
  }
  const WideInt Most =
      std::min(A->Range.largestMagnitude(), B->Range.largestMagnitude());
  return written(
      Kind::Remainder, Sort::Int, {A, B},
      {A->Range.Low >= 0 ? 0 : -Most, A->Range.High <= 0 ? 0 : Most});
}

Term wrap(Term A, Interval Into) {
  if (Into.contains(A->Range))
    return A;
  const WideInt Modulus = Into.High - Into.Low + 1;
  const Term Rest = splitMultiples(A, Modulus).second;
  if (Rest->Range.hasLow()) {
    const Term Moved =
        Rest - divideDown(Rest->Range.Low - Into.Low, Modulus) * Modulus;
    if (Into.contains(Moved->Range))
      return Moved;
  }
  return written(Kind::Wrap, Sort::Int, Rest, Into, Modulus);
}

Term powerOfTwo(Term Exponent) {
  auto Power = [](WideInt K) {
    return WideInt{1} << static_cast<int>(std::clamp<WideInt>(K, 0, 63));
  };
  const Interval Range{Power(Exponent->Range.Low), Power(Exponent->Range.High)};
  if (Range.Low == Range.High)
    return Exponent.pool().integer(Range.Low);
  return written(Kind::PowerOfTwo, Sort::Int, Exponent, Range);
}

Term minimum(Term A, Term B) {
  return isOlder(A, B) ? choice(A <= B, A, B) : choice(B <= A, B, A);
}

Term maximum(Term A, Term B) {
  return isOlder(A, B) ? choice(A <= B, B, A) : choice(B <= A, A, B);
}

/// The range of a bitwise operation or a shift.
static Interval bitRange(OpKind Does, Interval A, Interval B) {
  if (Does == OpKind::Shr)
    return A.hull({0, 0});
  if (Does == OpKind::And && (A.Low >= 0 || B.Low >= 0))
    return {0, std::min(A.Low >= 0 ? A.High : Unbounded,
                        B.Low >= 0 ? B.High : Unbounded)};
  const Interval Both = A.hull(B);
  WideInt Power = 1;
  while (Power <= Largest && (Power <= Both.High || -Power > Both.Low))
    Power *= 2;
  return Interval::between(Both.Low >= 0 ? 0 : -Power, Power - 1);
}

Term operation(Operator What, Scalar Result, TermRange Arguments) {
  Node N{.Form = Kind::Operation,
         .Is = sortOf(Result),
         .Element = Result,
         .Number = static_cast<int>(What.Does) << CHAR_BIT |
                   static_cast<int>(What.Fn),
         .Arguments = Terms(Arguments)};
  if (hasTrait(What.Does, Trait::Commutes))
    std::sort(N.Arguments.begin(), N.Arguments.end(), isOlder);
  if (N.Is == Sort::Int) {
    if (What.Does == OpKind::Math)
      N.Range = {0, bitWidth(Result)};
    else if (What.Does == OpKind::Bitcast)
      N.Range = limitsOf(Result);
    else
      N.Range = bitRange(What.Does, Arguments.front()->Range,
                         Arguments.back()->Range);
  }
  return Arguments[0].pool().intern(std::move(N));
}

/// `A & Mask`, if the mask's bits are in one run.
static std::optional<Term> masked(Term A, WideInt Mask) {
  if (Mask == 0)
    return A.pool().integer(0);
  const WideInt Lowest = Mask & -Mask;
  const WideInt End = Mask + Lowest;
  if (End < 0 || (End & (End - 1)) != 0)
    return std::nullopt;
  const Term Kept = End == 0 ? A : modulo(A, End);
  return Lowest == 1 ? Kept : Lowest * floorDiv(Kept, Lowest);
}

Term bitwise(OpKind Does, Scalar S, Term A, Term B) {
  if (Does == OpKind::Shr) {
    const Term Power = powerOfTwo(B);
    return Power.is(Kind::Constant) ? floorDiv(A, Power->Number)
                                    : operation({Does}, S, {A, B});
  }
  if (A.is(Kind::Constant))
    std::swap(A, B);
  std::optional<Term> Common;
  if (A.is(Kind::Constant))
    Common = A.pool().integer(A->Number & B->Number);
  else if (A == B)
    Common = A;
  else if (B.is(Kind::Constant))
    Common = masked(A, B->Number);
  else if (Interval{0, 1}.contains(A->Range.hull(B->Range)))
    return indicator(Does == OpKind::And  ? A >= 1 && B >= 1
                     : Does == OpKind::Or ? A >= 1 || B >= 1
                                          : !equal(A >= 1, B >= 1));
  if (!Common)
    return operation({Does}, S, {A, B});
  if (Does == OpKind::And)
    return *Common;
  return A + B - (Does == OpKind::Or ? 1 : 2) * *Common;
}

Operator operatorOf(Term Operation) {
  return {static_cast<OpKind>(Operation->Number >> CHAR_BIT),
          static_cast<MathFn>(Operation->Number & UCHAR_MAX)};
}

bool Term::does(OpKind What) const {
  return is(Kind::Operation) && operatorOf(*this).Does == What;
}

std::optional<double> floatValue(Term Float) {
  if (!Float.is(Kind::Constant))
    return std::nullopt;
  const auto Bits = static_cast<uint64_t>(Float->Number);
  return floatFromBits(Float->Element, Bits);
}

Term floorOf(Term Float) { return written(Kind::Floor, Sort::Int, Float); }

Term ceilingOf(Term Float) { return written(Kind::Ceiling, Sort::Int, Float); }

} // namespace arx::proof
