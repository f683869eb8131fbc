// A false condition is shown with the smallest values that break it, once.
// RUN: not %arx -fsyntax-only -fno-caret-diagnostics %s 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=error:

#include "Inputs/twin.hpp"

// clang-format off
// CHECK: [[@LINE+5]]:60: error: index may be out of bounds on axis 0 of 'b' [arx-bounds]
// CHECK-NEXT: note: needs j < k, which fails for m = 1, k = 1, n = 2, i = 0, j = 1, p = 0
[[arx::extract]] Array<float, m, n> matmul(View<float, m, k> a, View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    // Both axes are wrong, but it is one fault.
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(j, p); });
  });
}

// CHECK: error: index may be out of bounds on axis 0 of 'a' [arx-bounds]
// CHECK-NEXT: note: needs {{.*}}, which fails for n = 2147483648
[[arx::extract]] float narrowed(View<float, n> a) {
  expects(!a.empty());
  return a(static_cast<int>(a.size()) - Int{1});
}

// The fault needs three passes, and is found by running the function.
// CHECK: error: index may be out of bounds on axis 0 of 'a' [arx-bounds]
// CHECK-NEXT: note: needs at < n, which fails for n = 3, i = 2, at = 3
[[arx::extract]] float doubling(View<float, n> a) {
  float total = 0;
  Int at = 0;
  for (Int i = 0; i < a.size(); ++i) {
    total += a(at);
    at = 2 * at + 1;
  }
  return total;
}

// CHECK: error: index may be out of bounds for 'a' [arx-bounds]
// CHECK-NEXT: note: needs at[axis] + 1 < s[axis] {{.*}}, which fails for s = {1}, at = {0}
[[arx::extract]] Array<float, s> shifted(View<float, s> a) {
  return imap(a.shape(), [&](const auto &at) { return a(at + 1); });
}

// CHECK: error: 'absurd' may be reached [arx-contract]
// CHECK-NEXT: note: it is reached for x = 2
[[arx::extract]] Int cases(Fin<3> x) {
  switch (x) {
  case 0: return 5;
  case 1: return 7;
  default: return absurd();
  }
}

// CHECK: [[@LINE+2]]:{{.*}} error: index may be out of bounds on axis 0 of 'a'
// CHECK-NEXT: note: needs {{.*}}, which fails for n = 0
static float head(View<float, dyn> a) { return a(0); }
[[arx::extract]] float twice(View<float, n> a, View<float, m> b) { return head(a) + head(b); }

// CHECK: [[@LINE+4]]:{{.*}} error: index may be out of bounds on axis 0 of 'a'
// CHECK-NEXT: note: needs 2 * half - (i - 1) < 2 * n, which fails for half = 1, i = 1
[[arx::extract]] void mirrored(Ref<float, 2 * n> a, Is<n> half) {
  for (Int i = half * 2; i-- > 0;)
    a(half * 2 - i) = 0;
}

// CHECK: [[@LINE+3]]:{{.*}} error: axis 0 of 'b' may not be 'n'
// CHECK-NEXT: note: needs n + 1 == n, which fails for n = 0
[[arx::extract]] Int longer(View<Int, n> a) {
  const Array<Int, n> b = iota(a.size() + 1);
  return sum(b);
}

// CHECK: warning: the preconditions of 'never' contradict each other
[[arx::extract]] float never(View<float, 2 * n> a) {
  expects(a.size() == 7);
  return a(100);
}
// clang-format on
