// Elementwise and structural operations fuse into one loop with no temporary.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Sizes<"s"> s;

// CHECK-LABEL: entry transposed_sum(
// CHECK-COUNT-1: = imap
// CHECK-NOT: = imap
[[arx::extract]] Array<float, m, n> transposed_sum(View<float, n, m> a,
                                                   View<float, m, n> b) {
  return transpose(a) + b * b;
}

// CHECK-LABEL: entry squared_error(
// CHECK-NOT: = imap
[[arx::extract]] float squared_error(View<float, s> a, View<float, s> b) {
  return sum((a - b) * (a - b)) / 2;
}

// CHECK-LABEL: entry diamonds(
// CHECK-COUNT-1: = imap
// CHECK-COUNT-12: = sin
// CHECK-NOT: = {{imap|sin}}
template <int N> auto recurrence(const auto &x, const auto &y) {
  if constexpr (N == 0)
    return x + y;
  else
    return recurrence<N - 1>(y, sin(x + y));
}
[[arx::extract]] Array<float, n> diamonds(View<float, n> a) {
  return recurrence<12>(a, a / 2);
}

// CHECK-LABEL: entry moved(
// CHECK-COUNT-1: = imap
// CHECK-NOT: = imap
[[arx::extract]] Array<float, dyn> moved(View<float, n + 1> a, Int by) {
  return concat(drop(1, rotate(by, exp(a))), reverse(a));
}

// CHECK-LABEL: entry chosen(
// CHECK-COUNT-1: = imap
// CHECK-NOT: = imap
[[arx::extract]] Array<float, n> chosen(View<float, n> a, bool negate) {
  Array<float, n> x = a;
  if (negate)
    x = -a;
  return x + a * a;
}

// CHECK-LABEL: entry nested(
// CHECK-NOT: = imap
[[arx::extract]] float nested(View<float, m, n> a, View<float, m> scale) {
  return sum(imap(a.extent(0), [&](Int i) { return a(i) * scale(i); }));
}

// CHECK-LABEL: entry updated(
// CHECK-COUNT-1: = imap
// CHECK-NOT: {{= imap|assign}}
[[arx::extract]] Array<float, s> updated(View<float, s> a) {
  Array<float, s> x = a;
  x += a;
  x *= x;
  return x;
}

// CHECK-LABEL: entry assigned(
// CHECK-COUNT-1: = imap
// CHECK-NOT: = imap
// CHECK: yield
// CHECK-NEXT: }
// CHECK-NEXT: assign %r
[[arx::extract]] void assigned(View<float, n> a, Ref<float, n> r) {
  r = 2 * a + reverse(r);
}

int main() {
  for (const Int size : sizes) {
    const auto a = sample(size, 5), b = sample(5, size);
    const auto v = sample(size), w = sample(size + 1);
    show("matrices", transposed_sum(a, b), squared_error(a, transpose(b)),
         nested(a, v), updated(a));
    show("vectors", diamonds(v), moved(w, -3), chosen(v, true),
         chosen(v, false));
    auto r = sample(size);
    assigned(v, r);
    show("assigned", r);
  }
}
