// Logarithms and powers.
//
// With x = 2^k (1 + f) and 1 + f within a factor of sqrt(2) of one,
// log(x) = k log(2) + 2 atanh(s), where s = f / (2 + f).

#include "Target/LLVM/Math/Coefficients.h"
#include "Target/LLVM/Math/VectorMath.h"
#include "Target/LLVM/Subtarget.h"
#include <numbers>

namespace arx::codegen {
namespace {

constexpr double NaN = std::numeric_limits<double>::quiet_NaN();

struct Split {
  Lanes K;
  Lanes F;
};

/// For a positive, finite `X`.
Split split(Lanes X) {
  unsigned Fraction = X.fractionBits();
  Lanes Denormal = X < X.byType(0x1p-126, 0x1p-1022);
  Lanes Normal = pick(Denormal, X * X.firstWhole(), X);
  // This carries into the exponent from sqrt(2) up, rather than from 2.
  Lanes Low = toBits(X.real(std::numbers::sqrt2 / 2));
  Lanes Bits = toBits(Normal) + (toBits(X.real(1)) - Low);
  Lanes Mantissa = (Bits & Bits.integer((uint64_t{1} << Fraction) - 1)) + Low;
  Lanes Biased = fromBits((Bits >> Fraction) | toBits(X.real(X.firstWhole())));
  double Bias = X.firstWhole() + X.exponentBias();
  return {Biased - pick(Denormal, X.real(Bias + Fraction), Bias),
          fromBits(Mantissa) - 1};
}

/// log(1 + f) + Tiny. Since 2 s = f - s f, the exact f can lead.
Lanes logOfMantissa(Lanes F, Operand Tiny) {
  Lanes S = F / (F + 2);
  Lanes Square = S * S;
  return F +
         mulAdd(S, mulAdd(Square, polynomial(Square, table::Log), -F), Tiny);
}

Lanes naturalLog(const Split &P, Operand Tiny) {
  ArrayRef<double> Ln2 = P.K.read(table::Ln2);
  return mulAdd(P.K, Ln2[0], logOfMantissa(P.F, mulAdd(P.K, Ln2[1], Tiny)));
}

/// Any logarithm of `X`, given its value where `X` is positive and finite.
Lanes withSpecialCases(Lanes X, Lanes Usual) {
  Lanes NotPositive = pick(equal(X, 0), X.real(-Infinity), NaN);
  return pick(X > 0, pick(X < Infinity, Usual, X), NotPositive);
}

/// log(1 + Excess), where that is log(2 X) for an `X` too large to square.
Lanes logOfNearDouble(Lanes X, Lanes Excess) {
  Lanes IsLarge = X > 0x1p60;
  Lanes Log = log1p(pick(IsLarge, X, Excess));
  return pick(IsLarge, Log + std::numbers::ln2, Log);
}

/// `A * B` and its rounding error, by FMA.
LongLanes exactProduct(Lanes A, Operand B) {
  Lanes High = rounded(A * B);
  return {High, mulAdd(A, B, -High)};
}

/// `A + B` and its rounding error, where `A` is zero or the larger.
LongLanes exactSum(Lanes A, Lanes B) {
  Lanes High = A + B;
  return {High, (A - High) + B};
}

/// log(x) to about 64 bits: a power multiplies its error by up to 2^10.
LongLanes longLog(Lanes X) {
  auto [K, F] = split(X);
  LongLanes Divisor = exactSum(F.real(2), F);
  Lanes Inverse = F.real(1) / Divisor.High;
  Lanes S = rounded(F * Inverse);
  Lanes SLow = mulAdd(-S, Divisor.Low, mulAdd(-S, Divisor.High, F)) * Inverse;

  LongLanes Square = exactProduct(S, S);
  LongLanes Cube = exactProduct(Square.High, S);
  Cube.Low = mulAdd(Square.Low, S, Cube.Low);
  ArrayRef<double> TwoThirds = X.read(table::TwoThirds);
  LongLanes Cubic = exactProduct(Cube.High, TwoThirds[0]);
  Lanes Higher = mulAdd(Square.High, polynomial(Square.High, table::LongLog),
                        TwoThirds[1]);
  Lanes Low = mulAdd(Cube.Low, TwoThirds[0], Cubic.Low);
  // The derivative of 2 atanh(s) is 2 (1 + s^2 + s^4 + ...).
  Low = mulAdd(SLow + SLow, mulAdd(Square.High, Square.High + 1, 1), Low);

  ArrayRef<double> Ln2 = X.read(table::Ln2);
  LongLanes Series = exactSum(S + S, Cubic.High);
  LongLanes Total = exactSum(K * Ln2[0], Series.High);
  Low = mulAdd(K, Ln2[1], Low + Series.Low + Total.Low);
  return exactSum(Total.High, mulAdd(Cube.High, Higher, Low));
}

/// `A` to the power `Y`, for an `A` without a sign.
Lanes powOfMagnitude(Lanes A, Lanes Y) {
  if (!A.isDouble())
    return toFloat(exp(toDouble(Y) * log(toDouble(A))));
  LongLanes Log = longLog(A);
  LongLanes Exponent = exactProduct(withSpecialCases(A, Log.High), Y);
  return exp(LongLanes{Exponent.High, mulAdd(Log.Low, Y, Exponent.Low)});
}

} // namespace

Lanes log(Lanes X) { return withSpecialCases(X, naturalLog(split(X), -0.0)); }

Lanes log2(Lanes X) {
  auto [K, F] = split(X);
  return withSpecialCases(
      X, mulAdd(logOfMantissa(F, -0.0), std::numbers::log2e, K));
}

Lanes log10(Lanes X) {
  auto [K, F] = split(X);
  ArrayRef<double> Step = X.read(table::Log10Of2);
  Lanes Small =
      mulAdd(logOfMantissa(F, -0.0), std::numbers::log10e, K * Step[1]);
  return withSpecialCases(X, mulAdd(K, Step[0], Small));
}

Lanes log1p(Lanes X) {
  Lanes Sum = X + 1;
  Lanes Lost = (X - (Sum - 1)) / Sum;
  return pick(equal(X, 0), X,
              withSpecialCases(Sum, naturalLog(split(Sum), Lost)));
}

Lanes asinh(Lanes X) {
  Lanes A = abs(X);
  Lanes Square = A * A;
  return copySign(logOfNearDouble(A, A + Square / (sqrt(Square + 1) + 1)), X);
}

Lanes acosh(Lanes X) {
  Lanes Above = X - 1;
  return pick(X < 1, X.real(NaN),
              logOfNearDouble(X, Above + sqrt(Above * (X + 1))));
}

Lanes cbrt(Lanes X) {
  Lanes A = abs(X);
  Lanes Rough = exp(log(A) * (1.0 / 3));
  Lanes Root = mulAdd(A / (Rough * Rough) - Rough, 1.0 / 3, Rough);
  return pick((A > 0) & (A < Infinity), copySign(Root, X), X);
}

Lanes atanh(Lanes X) {
  Lanes A = abs(X);
  return copySign(log1p((A + A) / (-A + 1)) * 0.5, X);
}

Lanes pow(Lanes X, Lanes Y) {
  // Exact products without FMA cost more than the call.
  if (X.isDouble() && !X.CPU->HasFMA)
    return callLibrary("pow", {X, Y});
  // An infinite exponent acts like a huge even one.
  Y = atMost(atLeast(Y, -0x1p70), 0x1p70);
  Lanes Magnitude = powOfMagnitude(abs(X), Y);
  Lanes Whole = equal(rint(Y), Y);
  Lanes Half = rounded(Y * 0.5);
  Lanes Odd = Whole & ~equal(rint(Half), Half);
  Lanes Result = pick(Odd, copySign(Magnitude, X), Magnitude);
  Result = pick((X < 0) & (X > -Infinity) & ~Whole, X.real(NaN), Result);
  return pick(equal(Y, 0) | equal(X, 1), X.real(1), Result);
}

} // namespace arx::codegen
