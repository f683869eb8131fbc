// An array keeps its extents through the loops and branches that keep its
// shape.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=normalise 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

// CHECK-LABEL: entry relax(
// CHECK: for
// CHECK-NOT: extent
// CHECK-LABEL: entry grow(
// CHECK: for
// CHECK: extent
[[arx::extract]] Array<float, n> relax(View<float, n> a, Nat steps) {
  Array<float, dyn> u = a, v = a;
  for (Int t = 0; t < steps; ++t) {
    for (Int i = 1; i + 1 < u.extent(0); ++i)
      v(i) = (u(i - 1) + u(i + 1)) / 2;
    if (t % 3 == 0)
      v = v * 2;
    std::swap(u, v);
  }
  return u;
}

[[arx::extract]] float grow(View<float, n> a, Fin<5> steps) {
  Array<float, dyn> u = a;
  for (Int t = 0; t < steps; ++t)
    u = concat(u, u / 2);
  return sum(u);
}

int main() {
  for (const Int size : sizes)
    for (const Int steps : {0, 1, 4}) {
      const auto a = sample(size);
      show("shapes", relax(a, steps), grow(a, steps));
    }
}
