// The exponential, and the functions made from it.
//
// With n the whole number nearest to x / log(2), exp(x) = 2^n exp(r), where
// r = x - n log(2) is small enough for a polynomial.

#include "Target/LLVM/Math/Coefficients.h"
#include "Target/LLVM/Math/VectorMath.h"
#include <numbers>

namespace arx::codegen {
namespace {

/// Adding this rounds a small number to a whole one, and leaves that in the low
/// bits, plus the exponent's bias twice.
double shifter(Lanes X) { return 1.5 * X.firstWhole() + 2 * X.exponentBias(); }

struct Reduced {
  /// n plus the shifter.
  Lanes Shifted;
  Lanes N;
  Lanes R;
};

/// Leaves the second part of `n log(2)` in `R`. The first is so short that its
/// product and the difference are exact.
Reduced reduceRoughly(Lanes X) {
  Lanes Shifted = mulAdd(X, std::numbers::log2e, shifter(X));
  Lanes N = Shifted - shifter(X);
  return {Shifted, N, mulAdd(N, -X.read(table::Ln2)[0], X)};
}

Reduced reduce(Lanes X) {
  Reduced P = reduceRoughly(X);
  P.R = mulAdd(P.N, -X.read(table::Ln2)[1], P.R);
  return P;
}

/// Limits `X` to where exp(x) has just become zero, and exp(x) / 2 infinite.
Lanes clampToRange(Lanes X) {
  return atMost(atLeast(X, X.byType(-105, -746)), X.byType(90, 711));
}

/// `X * 2^n`, rounded once. Two factors reach the denormals and infinity.
Lanes scale(Lanes X, const Reduced &P) {
  if (canScaleInHardware(X))
    return scaleInHardware(X, P.N);
  Lanes Both = toBits(P.Shifted);
  Lanes First = Both >> 1;
  Lanes Once = X * fromBits(First << X.fractionBits());
  return Once * fromBits((Both - First) << X.fractionBits());
}

Lanes expOfReduced(const Reduced &P) {
  Lanes Slope = mulAdd(polynomial(P.R, table::Exp), P.R, 1);
  return rounded(scale(mulAdd(Slope, P.R, 1), P));
}

/// exp(x) / 2, which is finite a little further than exp(x).
Lanes halfExp(Lanes X) {
  Reduced P = reduce(clampToRange(X));
  return expOfReduced({P.Shifted - 1, P.N - 1, P.R});
}

/// exp(x) - 1 = 2^n (exp(r) - 1) + (2^n - 1), times 2^-Down, for an `X` at
/// which 2^(n - Down) is a normal number.
Lanes scaledExpm1(Lanes X, unsigned Down) {
  Reduced P = reduce(X);
  Lanes Small = mulAdd(polynomial(P.R, table::Exp), P.R * P.R, P.R);
  Lanes Bits = toBits(P.Shifted);
  Lanes Power = fromBits((Bits - Bits.integer(X.exponentBias() + Down))
                         << X.fractionBits());
  return mulAdd(Small, Power, Power - 1.0 / (1U << Down));
}

} // namespace

Lanes exp(Lanes X) {
  // Far above the range R is wrong, but a polynomial of even degree is still
  // positive there, and the hardware scales it to infinity.
  const bool Overflows = canScaleInHardware(X) && !X.isDouble();
  static_assert(table::Exp.Float.size() % 2 == 1);
  return expOfReduced(reduce(Overflows ? atLeast(X, -105) : clampToRange(X)));
}

Lanes exp(LongLanes X) {
  Lanes High = clampToRange(X.High);
  Reduced P = reduceRoughly(High);
  Lanes Rest = mulAdd(P.N, -High.read(table::Ln2)[1],
                      pick(equal(High, X.High), X.Low, 0));
  Lanes R = P.R + Rest;
  Lanes Lost = (P.R - R) + Rest;
  Lanes Lead = R + 1;
  Lanes Small = mulAdd(Lost, Lead, (-Lead + 1) + R);
  Small = mulAdd(polynomial(R, table::Exp), R * R, Small);
  return rounded(scale(Lead + Small, P));
}

Lanes exp2(Lanes X) {
  X = atMost(atLeast(X, X.byType(-151, -1076)), X.byType(128, 1024));
  Lanes Shifted = X + shifter(X);
  Lanes N = Shifted - shifter(X);
  return expOfReduced({Shifted, N, (X - N) * std::numbers::ln2});
}

Lanes expm1(Lanes X) {
  Lanes Half = scaledExpm1(atMost(atLeast(X, -40), X.byType(89, 710)), 1);
  // Halving would lose a denormal's last bit, and adding a zero's sign.
  return pick(abs(X) < 0x1p-60, X, Half + Half);
}

Lanes sinh(Lanes X) {
  Lanes A = abs(X);
  Lanes Square = A * A;
  Lanes Near = mulAdd(polynomial(Square, table::Sinh), Square * A, A);
  Lanes Half = halfExp(A);
  return copySign(pick(A < 1, Near, Half - X.real(0.25) / Half), X);
}

Lanes cosh(Lanes X) {
  Lanes Half = halfExp(abs(X));
  return Half + X.real(0.25) / Half;
}

Lanes tanh(Lanes X) {
  Lanes A = atMost(abs(X), 20);
  Lanes Grown = scaledExpm1(A + A, 0);
  return copySign(Grown / (Grown + 2), X);
}

Lanes erf(Lanes X) {
  Lanes A = atMost(abs(X), X.byType(4, 6));
  Lanes Near = mulAdd(polynomial(A * A, table::Erf), A, A);
  Lanes Far = -expOfReduced(reduce(polynomial(A - 1, table::ErfTail))) + 1;
  return copySign(pick(A > 1, Far, Near), X);
}

Lanes erfc(Lanes X) {
  Lanes A = atMost(abs(X), X.byType(10.2, 27.5));
  Lanes U = A / (A + 3);
  // The square of the leading half of A is exact.
  Lanes Bits = toBits(A);
  unsigned Dropped = X.byType(12, 27);
  Lanes Lead = fromBits(Bits >> Dropped << Dropped);
  Lanes Large = rounded(-Lead * Lead);
  Lanes Small = rounded((Lead - A) * (Lead + A));
  Lanes Sum = Large + Small;
  Lanes Rough = exp(LongLanes{Sum, (Large - Sum) + Small}) / mulAdd(A, 2, 1);
  Lanes Tail = mulAdd(polynomial(U - 0.5, table::Erfc) * U, Rough, Rough);
  return pick(X < 0, -Tail + 2, Tail);
}

} // namespace arx::codegen
