// The sine, cosine and tangent, and the angles and hypotenuse of a right
// triangle.
//
// With n the whole number nearest to x / (pi / 2), sin(x) and cos(x) are plus
// or minus the sine or cosine of r = x - n pi / 2, according to n modulo 4.

#include "Target/LLVM/Math/Coefficients.h"
#include "Target/LLVM/Math/VectorMath.h"
#include "Target/LLVM/Subtarget.h"
#include <numbers>

namespace arx::codegen {
namespace {

Lanes subtractRightAngles(Lanes X, Lanes N) {
  // Without FMA the parts of pi / 2 must be short, and floats are too narrow.
  if (!X.isDouble() && !X.CPU->HasFMA)
    return toFloat(subtractRightAngles(toDouble(X), toDouble(N)));
  for (double Part : X.read(table::HalfPi))
    X = mulAdd(N, -Part, X);
  return X;
}

struct Reduced {
  /// Of r.
  Lanes Sine;
  Lanes Cosine;
  /// Its low bits are those of n.
  Lanes Quadrant;
};

Reduced reduce(Lanes X) {
  double Shifter = 1.5 * X.firstWhole();
  Lanes Shifted = mulAdd(X, 2 * std::numbers::inv_pi, Shifter);
  Lanes R = subtractRightAngles(X, Shifted - Shifter);
  Lanes Square = R * R;
  return {mulAdd(polynomial(Square, table::Sin), Square * R, R),
          mulAdd(polynomial(Square, table::Cos), Square, 1), toBits(Shifted)};
}

/// Far out, the parts of pi / 2 have too few bits, and the C library's `Name`
/// takes over.
Lanes unlessFar(Lanes X, StringRef Name, Lanes Near) {
  return pickRarely(
      abs(X) > X.byType(0x1p17, 0x1p20), [&] { return callLibrary(Name, {X}); },
      Near);
}

/// sin(x + Turns pi / 2).
Lanes turnedSine(Lanes X, unsigned Turns) {
  auto [Sine, Cosine, Quadrant] = reduce(X);
  Quadrant = Quadrant + Quadrant.integer(Turns);
  unsigned Top = X.byType(31, 63);
  Lanes Unsigned = pick(topBit(Quadrant << Top), Cosine, Sine);
  return fromBits(toBits(Unsigned) ^ (Quadrant >> 1 << Top));
}

/// `Count pi / 2 - Angle`.
Lanes fromRightAngles(unsigned Count, Lanes Angle) {
  ArrayRef<double> Parts = Angle.read(table::RightAngle);
  return (-Angle + Count * Parts[1]) + Count * Parts[0];
}

/// sqrt(1 - x^2), without cancellation near one.
Lanes otherSide(Lanes X) { return sqrt((X + 1) * (-X + 1)); }

} // namespace

Lanes sin(Lanes X) {
  return pick(equal(X, 0), X, unlessFar(X, "sin", turnedSine(X, 0)));
}

Lanes cos(Lanes X) { return unlessFar(X, "cos", turnedSine(X, 1)); }

Lanes tan(Lanes X) {
  // For doubles, the roundings of r would bring the error too near the limit.
  if (X.isDouble())
    return callLibrary("tan", {X});
  auto [Sine, Cosine, Quadrant] = reduce(X);
  Lanes IsOdd = topBit(Quadrant << 31);
  Lanes Near = pick(IsOdd, -Cosine, Sine) / pick(IsOdd, Sine, Cosine);
  return pick(equal(X, 0), X, unlessFar(X, "tan", Near));
}

Lanes atan2(Lanes Y, Lanes X) {
  Lanes Rise = abs(Y);
  Lanes Run = abs(X);
  Lanes Steep = Rise > Run;
  Lanes Slope = pick(Steep, Run, Rise) / pick(Steep, Rise, Run);
  // Two zeros or two infinities have no quotient.
  Slope = pick(equal(Rise, Run), pick(Run > 0, X.real(1), 0), Slope);
  Lanes Square = Slope * Slope;
  Lanes Angle = mulAdd(polynomial(Square, table::Atan), Square * Slope, Slope);
  Angle = pick(Steep, fromRightAngles(1, Angle), Angle);
  Angle = pick(topBit(toBits(X)), fromRightAngles(2, Angle), Angle);
  return copySign(Angle, Y);
}

Lanes atan(Lanes X) { return atan2(X, X.real(1)); }

Lanes asin(Lanes X) { return atan2(X, otherSide(X)); }

Lanes acos(Lanes X) { return atan2(otherSide(X), X); }

Lanes hypot(Lanes X, Lanes Y) {
  // A power of two brings the larger square into range.
  Lanes Larger = atLeast(abs(X), abs(Y));
  double Edge = X.byType(0x1p50, 0x1p400);
  double Step = X.byType(0x1p90, 0x1p700);
  auto Scale = [&](double IfHuge) {
    return pick(Larger > Edge, X.real(IfHuge),
                pick(Larger < 1 / Edge, X.real(1 / IfHuge), 1));
  };
  Lanes A = X * Scale(1 / Step);
  Lanes B = Y * Scale(1 / Step);
  return pick(equal(abs(X), Infinity) | equal(abs(Y), Infinity),
              X.real(Infinity), sqrt(mulAdd(A, A, B * B)) * Scale(Step));
}

} // namespace arx::codegen
