// Inline maths is within 4 ULP, has the C library's special cases, and gives
// the same bits in vectors and tails.
// RUN: %arx -O2 -march=x86-64 %if long-tests && !audit %{ -DSAMPLES=20000 %} %s %link -o %t.sse2 && %t.sse2
// RUN: %if avx2 && long-tests && !audit %{ %arx -O2 -march=x86-64-v3 -ffp-contract=fast %if long-tests %{ -DSAMPLES=20000 %} %s %link -o %t.avx2 && %t.avx2 %}
// RUN: %if avx512f && !audit %{ %arx -O2 -march=x86-64-v4 %if long-tests %{ -DSAMPLES=20000 %} %s %link -o %t.avx512 && %t.avx512 %}

#include "Inputs/sweep.hpp"

SWEEP(exp, 2, std::exp(x));
SWEEP(exp2, 2, std::exp2(x));
SWEEP(expm1, 4, std::expm1(x));
SWEEP(sinh, 4, std::sinh(x));
SWEEP(cosh, 4, std::cosh(x));
SWEEP(tanh, 4, std::tanh(x));
SWEEP(erf, 4, std::erf(x));
SWEEP(erfc, 4, std::erfc(x));
SWEEP(log, 2, std::log(x));
SWEEP(log2, 4, std::log2(x));
SWEEP(log10, 4, std::log10(x));
SWEEP(log1p, 4, std::log1p(x));
SWEEP(sin, 4, std::sin(x));
SWEEP(cos, 4, std::cos(x));
SWEEP(tan, 4, std::tan(x));
SWEEP(atan, 4, std::atan(x));
SWEEP(atan2, 4, std::atan2(x, y));
SWEEP(asin, 4, std::asin(x));
SWEEP(acos, 4, std::acos(x));
SWEEP(asinh, 4, std::asinh(x));
SWEEP(acosh, 4, std::acosh(x));
SWEEP(atanh, 4, std::atanh(x));
SWEEP(cbrt, 4, std::cbrt(x));
SWEEP(hypot, 2, std::hypot(x, y));
SWEEP(pow, 1.5, std::pow(x, y));
SWEEP(cube, 2, std::pow(x, decltype(x){3}));
SWEEP(root, 0.501, std::pow(x, decltype(x){0.5}));

SWEEP(floor, 0, std::floor(x));
SWEEP(ceil, 0, std::ceil(x));
SWEEP(trunc, 0, std::trunc(x));
SWEEP(round, 0, std::round(x));
SWEEP(rint, 0, std::rint(x));

// These call the C library for each lane.
SWEEP(remainder, 0, std::remainder(x, y));
SWEEP(fmod, 0, std::fmod(x, y));

int main() { return sweep::failures; }
