// Large reductions are exact, and a reduction that is reused is done once.
// RUN: %arx -O2 -march=native %s %link -o %t && %t | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] Int count(Nat side) {
  return sum(ones<std::uint8_t>(side, side));
}

[[arx::extract]] auto totals(View<float, n> a) {
  return std::tuple(sum(a), sum(reshape(a.size(), 1, a), along(0)),
                    sum(reshape(1, a.size(), a), along(1)));
}

/// This would never end if it took quadratic time.
[[arx::extract]] void normalise(Ref<float, n> a) { a = a / max(a); }

int main() {
  show("count", count(65537)); // CHECK: count: 4295098369
  auto a = full(20'000'000, 4.0F);
  normalise(a);
  // CHECK: totals: 2.00000000e+07 [ 1 ] 2.00000000e+07 [ 1 ] 2.00000000e+07
  show("totals", totals(a));
}
