// Tail calls become loops, alone or in a cycle, and other recursion stays.
// The measures of a cycle of functions are not found again in its loop.
// RUN: %compare %s --no-reprove -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry gcd(
// CHECK: loop
// CHECK-NOT: call
[[arx::extract]] Int gcd(Nat a, Nat b) {
  return b == 0 ? Int{a} : gcd(b, a % b);
}

// CHECK-LABEL: entry odd(
// CHECK: loop
// CHECK-NOT: call
[[arx::extract]] bool even(Nat x);
[[arx::extract]] bool odd(Nat x) { return x == 0 ? false : even(x - 1); }
[[arx::extract]] bool even(Nat x) { return x == 0 ? true : odd(x - 1); }

// CHECK-LABEL: entry fill_from(
// CHECK: loop
// CHECK-NOT: {{call|imap}}
[[arx::extract]] void fill_from(Ref<Int, n> r, Nat i) {
  if (i >= r.extent(0))
    return;
  r(i) += i;
  fill_from(r, i + 1);
}

// CHECK-LABEL: entry alternate(
// CHECK: loop
// CHECK-NOT: call
[[arx::extract]] Array<float, n> alternate(View<float, n> a, View<float, n> b,
                                           Nat count) {
  if (count == 0)
    return a;
  return alternate(b, a - b / 2, count - 1);
}

// The entry validates `order` once, and the recursion does not.
// CHECK-LABEL: entry tree_sum(
// CHECK: require
// CHECK-LABEL: internal tree_sum#1(
// CHECK-NOT: require
// CHECK: call
[[arx::extract]] float tree_sum(View<Fin<n>, m> order, View<float, n> a,
                                Fin<m> low, Fin<m> high) {
  if (low >= high)
    return a(order(low));
  const Int middle = low + (high - low) / 2;
  return tree_sum(order, a, low, middle) + tree_sum(order, a, middle + 1, high);
}

int main() {
  show("gcd", gcd(0, 0), gcd(1071, 462), gcd(5, 0));
  show("parity", even(0), odd(0), even(1001), odd(1001));
  for (const Int size : sizes) {
    auto r = sample<Int>(size);
    fill_from(r, 1);
    const auto a = sample(size), b = sample(size);
    show("arrays", r, alternate(a, b, 0), alternate(a, b, 5));
    const auto order = sample_in(0, 9, size + 1);
    show("tree", tree_sum({order.data(), size + 1}, sample(9), 0, size));
  }
}
