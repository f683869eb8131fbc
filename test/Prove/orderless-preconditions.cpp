// A callee tests its precondition again only if two ways of computing it may
// differ. They cannot for a quantifier, an extreme or a sum of integers.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=prove 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

// CHECK-LABEL: internal quantified(
// CHECK-NOT: {{ check }}
// CHECK: call quantified
[[arx::opaque]] bool quantified(View<int, n> d, Nat i) {
  expects(all(d > 0) && !any(d > 99));
  return i < d.size() && quantified(d, i + 1) != (100 / d(i) > 9);
}

// CHECK-LABEL: internal extremes(
// CHECK-NOT: {{ check }}
// CHECK: {{^}}}
[[arx::opaque]] Int extremes(View<float, n> a) {
  expects(max(a) < 50);
  return a.size();
}

// CHECK-LABEL: internal rounded(
// CHECK: {{ check }}
[[arx::opaque]] Int rounded(View<float, n> a) {
  expects(sum(a) < 50);
  return a.size();
}

[[arx::extract]] Int use_all(View<int, n> d, View<float, m> a) {
  check(all(d > 0) && !any(d > 99));
  check(max(a) < 50);
  check(sum(a) < 50);
  const bool odd = quantified(d, 0);
  const Int first = extremes(a);
  return Int{odd} + first + rounded(a);
}

Int digits(Int count, Int mask) {
  return reduce([](Int x, Int y) { return (2 * x) + y; }, Int{0}, count,
                [&](Int i) { return i & mask; });
}

// Only the callee knows the length, and writes the reduction out in order.
// CHECK-LABEL: internal written_out(
// CHECK-NOT: = reduce
// CHECK: check {{.*}} != bad"
[[arx::opaque]] Int written_out(View<int, 4> a, Int mask, Int bad) {
  const Int number = digits(a.size(), mask);
  expects(number != bad);
  return number;
}

[[arx::extract]] Int of_any_length(View<int, n> a, Int mask, Int bad) {
  check(a.size() <= 4 && a.size() >= 4);
  check(digits(a.size(), mask) != bad);
  return written_out(a, mask, bad);
}

int main() {
  show("written out", of_any_length(sample<int>(4), 0, 1));
  const Array<int, 3> d{5, 20, 7};
  show("all", use_all(d, Array<float, 2>{1, 2}));
  show_outcome("large", [&] { return use_all(d, Array<float, 2>{1, 70}); });
}
