// Branches on one condition are joined, and each still works on its own copies.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=normalise 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

// CHECK-LABEL: entry twice(
// CHECK-COUNT-1: = if
// CHECK-NOT: {{ if }}
// CHECK-LABEL: entry changed_between(
[[arx::extract]] float twice(View<float, n + 1> a, Ref<float, 2> r, bool flag) {
  float x = 0;
  if (flag)
    x = sum(a);
  if (!flag)
    r(0) = a(0);
  else
    r(1) = x;
  return x;
}

[[arx::extract]] void changed_between(Ref<float, 2> r) {
  if (r(0) < 0)
    r(0) = -r(0);
  if (r(0) < 0)
    r(1) = 9;
}

[[arx::extract]] Array<float, n + 1> keeps_copy(View<float, n + 1> a,
                                                bool flag) {
  const Array<float, n + 1> first = 2 * a;
  Array<float, n + 1> x = flag ? first : Array<float, n + 1>(-a);
  if (flag)
    x(0) = 7;
  return x + first;
}

int main() {
  for (const bool flag : {false, true}) {
    const auto a = sample(7);
    Array<float, dyn> r{flag ? 1.0F : -1.0F, 2.0F};
    changed_between(r);
    show("changed", r);
    show("joined", twice(a, r, flag), keeps_copy(a, flag));
    show("r", r);
  }
}
