// The functions of <cmath> on floats and doubles, inline and at any lane count.
//
// Each is within 4 ULP, and treats NaN, infinities, signed zeros, overflow and
// denormals as the C library does. The builder must have no fast-math flags.

#ifndef ARX_TARGET_LLVM_MATH_VECTORMATH_H
#define ARX_TARGET_LLVM_MATH_VECTORMATH_H

#include "Target/LLVM/Math/Lanes.h"

namespace arx::codegen {

Lanes exp(Lanes X);
Lanes exp2(Lanes X);
Lanes expm1(Lanes X);
Lanes sinh(Lanes X);
Lanes cosh(Lanes X);
Lanes tanh(Lanes X);
Lanes erf(Lanes X);
Lanes erfc(Lanes X);

Lanes log(Lanes X);
Lanes log2(Lanes X);
Lanes log10(Lanes X);
Lanes log1p(Lanes X);
Lanes asinh(Lanes X);
Lanes acosh(Lanes X);
Lanes atanh(Lanes X);
Lanes cbrt(Lanes X);
Lanes pow(Lanes X, Lanes Y);

Lanes sin(Lanes X);
Lanes cos(Lanes X);
Lanes tan(Lanes X);
Lanes atan(Lanes X);
Lanes atan2(Lanes Y, Lanes X);
Lanes asin(Lanes X);
Lanes acos(Lanes X);
Lanes hypot(Lanes X, Lanes Y);

// These are exact, and need no rounding instruction.
Lanes rint(Lanes X);
Lanes floor(Lanes X);
Lanes ceil(Lanes X);
Lanes trunc(Lanes X);
Lanes round(Lanes X);
/// NaN if either operand is, and -0 is below +0.
Lanes minimum(Lanes A, Lanes B);
Lanes maximum(Lanes A, Lanes B);

/// A number held to twice the precision, as a sum with a tiny second term.
struct LongLanes {
  Lanes High;
  Lanes Low;
};

/// Rounds only once to speak of, so a result that is a float comes out exact.
Lanes exp(LongLanes X);

} // namespace arx::codegen

#endif
