// What C++ leaves undefined fails a check in extracted code, and its defined
// neighbour does not.
// RUN: %arx -O2 -march=native %s %link -o %t && %t | FileCheck %s

#include "kernel.hpp"

#include <climits>

[[arx::extract]] int quotient(int x, int y) { return y == 0 ? 0 : x / y; }
[[arx::extract]] Int rest(Int x, Int y) { return y == 0 ? 0 : x % y; }
[[arx::extract]] Array<unsigned, n> shifted(View<int, n> counts) {
  return map([](int count) { return 1U << count; }, counts);
}
[[arx::extract]] float bin(View<float, n + 1> a, double x) {
  return a(std::clamp<Int>(static_cast<Int>(x), 0, a.size() - 1));
}
[[arx::extract]] float scaled_index(View<float, n> a, Int i) {
  return i > 0 && 4 * i < a.size() ? a(4 * i) : 0;
}

int main() {
  // CHECK: least: contract_error
  show_outcome("least", [] { quotient(INT_MIN, -1); });
  // CHECK: rest: contract_error
  show_outcome("rest", [] { rest(INT64_MIN, -1); });
  // CHECK: near: 2147483647 -2147483648 0
  show("near", quotient(INT_MIN + 1, -1), quotient(INT_MIN, 1), rest(-7, -1));

  Array<int, dyn> counts(100);
  counts(99) = 31;
  // CHECK: shift: 2147483648
  show("shift", shifted(counts)(99));
  for (const int count : {32, -1}) {
    counts(count & 63) = count;
    // CHECK-COUNT-2: count: contract_error
    show_outcome("count", [&] { shifted(counts); });
    counts(count & 63) = 0;
  }

  const Array<float, dyn> a{1, 2, 3};
  // CHECK-COUNT-3: index: contract_error
  for (const double x : {double{NAN}, 1e19, -double{INFINITY}})
    show_outcome("index", [&] { bin(a, x); });
  // CHECK: clamped: 3.0{{.*}} 1.0
  show("clamped", bin(a, 9e18), bin(a, -9223372036854775808.0));
  // CHECK: wraps: contract_error
  show_outcome("wraps", [&] { scaled_index(a, Int{1} << 61); });
}
