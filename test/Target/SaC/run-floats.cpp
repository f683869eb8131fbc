// NaN and infinity compare as in C++, although sac2c compiles with -Ofast.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-floats.sac --targets=seq --tolerance=1e-6

#include "Inputs/prelude.hpp"

#include <bit>
#include <limits>

[[arx::extract]] auto compare(float a, float b) {
  return std::tuple(a < b, a <= b, a == b, a != b, !(a > b), std::isnan(a),
                    std::isinf(a), std::min(a, b));
}

// The comparisons are all that keeps the index in bounds.
[[arx::extract]] int bin(View<int, 8> counts, double x) {
  if (!(x >= 0 && x < 8))
    return -1;
  return counts(static_cast<Int>(x));
}

[[arx::extract]] auto extremes(View<float, n> a) {
  return std::tuple(max(a), min(a), argmax(a));
}

[[arx::extract]] auto bits(float a, double b, std::uint32_t c) {
  return std::tuple(std::bit_cast<std::uint32_t>(a),
                    std::bit_cast<std::int64_t>(b), std::bit_cast<float>(c));
}

[[arx::extract]] auto maths(double x) {
  return std::tuple(std::tanh(x), std::pow(2.5, x), std::floor(x),
                    std::fmod(x, 0.3), std::sqrt(std::fabs(x)),
                    std::atan2(float(x), 2.0F), x * 1e-300);
}

[[arx::extract]] float many_ones(Nat count) {
  return sum(count, [](Int i) { return i >= 0 ? 1.0F : 0.0F; });
}

int main() {
  const float nan = std::numeric_limits<float>::quiet_NaN();
  const float infinity = std::numeric_limits<float>::infinity();
  for (const float a : {0.0F, 1.5F, -3e20F, nan, infinity, -infinity}) {
    for (const float b : {1.5F, nan, infinity})
      SAC_CALL(compare, a, b);
    SAC_CALL(bin, sample<int>(8), double{a});
    SAC_CALL(extremes, Array<float, dyn>{1, a, -2});
    SAC_CALL(bits, a, double{a}, std::bit_cast<std::uint32_t>(a));
  }
  SAC_CALL(extremes, sample(0));
  SAC_CALL(maths, -1.25);
  SAC_CALL(many_ones, 20000000);
  sac::stops("many_ones", Int{1} << 32);
}
