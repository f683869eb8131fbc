// A rule brings no check for overflow into code that had none to fail, and
// takes none from a proof that needs it.
// RUN: %compare %s
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep -c "remark: .* fired" | FileCheck %s
// CHECK: 3

#include "kernel.hpp"

#include <climits>

int wrapping_add(int x, int y) {
  return static_cast<int>(static_cast<unsigned>(x) + static_cast<unsigned>(y));
}
int from_the_left(int x, int y, int z) { return (x + y) + z; }
int doubled(int x) { return x * 2; }

[[arx::rewrite]] Rule plain_add(int x, int y) {
  return rule(wrapping_add(x, y), x + y);
}
[[arx::rewrite]] Rule regroup(int x, int y, int z) {
  return rule(from_the_left(x, y, z), x + (y + z));
}
[[arx::rewrite]] Rule by_adding(int x) { return rule(doubled(x), x + x); }

[[arx::extract]] int at_sum(View<int, n> a, int x, int y) {
  const int i = wrapping_add(x, y);
  return i >= 0 && i < a.extent(0) ? a(i) : -1;
}
[[arx::extract]] int at_three(View<int, n> a, int x, int y, int z) {
  const int i = from_the_left(x, y, z);
  return i >= 0 && i < a.extent(0) ? a(i) : -1;
}
[[arx::extract]] int at_double(View<int, n> a, int x) {
  expects(x >= 0);
  const int i = doubled(x);
  return i < a.extent(0) ? a(i) : -1;
}

int main() {
  const Array<int, 3> a{5, 6, 7};
  show("wrapped", at_sum(a, INT_MIN, INT_MIN + 1), at_sum(a, INT_MAX, 1));
  show("regrouped", at_three(a, INT_MIN, INT_MAX, 2));
  show("doubled", at_double(a, 1), at_double(a, 2));
}
