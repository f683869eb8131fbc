// Operations on constants fold to what C++ computes at run time.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;

#include <cmath>

template <class T> auto integers(T x, T y) {
  return std::tuple{T(x / y), T(x % y),  T(x >> 3),      T(x << 5),
                    T(~x),    T(x ^ y),  std::min(x, y), x < y,
                    float(x), double(x), std::int8_t(x)};
}

// CHECK-LABEL: entry signed_ones(
// CHECK-NEXT: yield
[[arx::extract]] auto signed_ones() {
  return std::tuple{integers<Int>(-(Int{1} << 53) - 1, 7),
                    integers<std::int8_t>(-128, -3)};
}

// CHECK-LABEL: entry unsigned_ones(
// CHECK-NEXT: yield
[[arx::extract]] auto unsigned_ones() {
  return std::tuple{integers<std::uint64_t>(UINT64_MAX - 4, 9),
                    integers<unsigned>(1U << 31U, ~0U)};
}

// CHECK-LABEL: entry signs(
// CHECK: add %x, 0
[[arx::extract]] std::tuple<float, float, bool> signs(float x) {
  return {1 / (x + 0.0F), 1 / (x - 0.0F), x * 0 == 0};
}

int main() {
  show("integers", signed_ones(), unsigned_ones());
  show("signs", signs(-0.0F), signs(INFINITY));
}
