// Library functions give their own results at the ends of their types.
// RUN: %compare %s

#include "kernel.hpp"

#include <cstdint>
#include <numeric>

[[arx::extract]] std::uint64_t divisor(std::uint64_t x, std::int64_t y) {
  return std::gcd(x, y);
}
[[arx::extract]] std::uint64_t multiple(std::uint64_t x, std::int64_t y) {
  return std::lcm(x, y);
}
[[arx::extract]] int infinite(float x) {
  return 100 * isinff(x) + 10 * __builtin_isinf_sign(x) + std::isinf(x);
}

int main() {
  for (const std::int64_t y : {INT64_MIN, std::int64_t{-6}, INT64_MAX})
    show("integers", divisor(12, y), divisor(0, y), multiple(2, y));
  for (const float x : {-INFINITY, -1.0F, NAN, INFINITY})
    show("floats", infinite(x));
}
