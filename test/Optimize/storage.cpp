// What is costly and read repeatedly is stored or hoisted, so complexity holds.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

// CHECK-LABEL: entry scaled(
// CHECK: {{^  %.*}} = reduce
// CHECK: {{^  %.*}} = imap
// CHECK-NOT: reduce
[[arx::extract]] Array<float, n> scaled(View<float, n> a) { return a / max(a); }

// CHECK-LABEL: entry scaled_inside(
// CHECK: {{^  %.*}} = reduce
// CHECK: {{^  %.*}} = imap
// CHECK-NOT: reduce
[[arx::extract]] Array<float, n> scaled_inside(View<float, n> a) {
  return imap(a.extent(0), [&](Int i) { return a(i) / max(a); });
}

// CHECK-LABEL: entry outer_exp(
// CHECK: {{^  %e:.*}} = imap
// CHECK: = exp
// CHECK: = imap
// CHECK-NOT: = exp
[[arx::extract]] Array<float, n, n> outer_exp(View<float, n> a) {
  const auto e = exp(a);
  return imap(a.extent(0), a.extent(0),
              [&](Int i, Int j) { return e(i) * e(j); });
}

template <int N> Array<float, dyn> smooth(View<float, dyn> a) {
  if constexpr (N == 0)
    return a;
  else
    return smooth<N - 1>((rotate(-1, a) + a + rotate(1, a)) / 3);
}

// Thirty stencils would be 3^30 loads if all were fused.
// CHECK-LABEL: entry stencils(
// CHECK-COUNT-10: = imap
[[arx::extract]] Array<float, dyn> stencils(View<float, n> a) {
  return smooth<30>(a);
}

template <int N> Array<unsigned, dyn> square(View<unsigned, dyn> x) {
  if constexpr (N == 0)
    return x;
  else
    return square<N - 1>(x * x + 1U);
}

// CHECK-LABEL: entry squares(
// CHECK-COUNT-1: = imap
// CHECK-COUNT-100: u32 = mul
// CHECK-NOT: = {{imap|mul}}
[[arx::extract]] Array<unsigned, dyn> squares(View<unsigned, n> a) {
  return square<100>(a);
}

int main() {
  for (const Int size : sizes) {
    const auto a = sample(size);
    show("stored", scaled(a), scaled_inside(a), outer_exp(a), stencils(a),
         squares(sample<unsigned>(size)));
  }
}
