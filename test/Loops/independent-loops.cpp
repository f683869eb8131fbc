// A For runs in vectors and on threads exactly where it is independent.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan shift
// CHECK: columns %i lanes=4
// CHECK-NEXT: threads
[[arx::extract]] void shift(View<float, n> a, Ref<float, n> out, Int from) {
  for (Int i = std::max<Int>(from, 1); i < a.extent(0); ++i)
    out(i) += a(i - 1);
}

// CHECK-LABEL: plan prefix
// CHECK: for %i in-order
[[arx::extract]] void prefix(Ref<float, n> a) {
  for (Int i = 1; i < a.extent(0); ++i)
    a(i) += a(i - 1);
}

// CHECK-LABEL: plan down
// CHECK: for %j
// CHECK-NEXT: columns %j lanes=4
[[arx::extract]] void down(Ref<float, m, n> a) {
  for (Int j = 0; j < a.extent(1); ++j)
    for (Int i = 1; i < a.extent(0); ++i)
      a(i, j) += a(i - 1, j);
}

// CHECK-LABEL: plan with_ints
// CHECK: columns %i lanes=4
[[arx::extract]] void with_ints(View<float, n> a, Ref<float, n> out) {
  expects(a.extent(0) < 1000000);
  const int count = static_cast<int>(a.extent(0));
  for (int i = 1; i < count - 1; ++i)
    out(i) = a(i - 1) + a(i + 1) * static_cast<float>(i);
}

// CHECK-LABEL: plan eliminate
// CHECK: for %p in-order
// CHECK: columns %i lanes=1
// CHECK: columns %j lanes=2
[[arx::extract]] void eliminate(Ref<double, n, n> a) {
  for (Int p = 0; p < a.extent(0); ++p)
    for (Int i = p + 1; i < a.extent(0); ++i) {
      const double factor = a(i, p) / 64;
      for (Int j = p; j <= i; ++j)
        a(i, j) -= factor * a(p, j);
    }
}

// CHECK-LABEL: plan clip
// CHECK: reduce %i
// CHECK-NEXT: columns %i lanes=2
[[arx::extract]] Int clip(Ref<float, n> a) {
  Int clipped = 0;
  for (Int i = 0; i < a.extent(0); ++i)
    if (a(i) > 0.5F) {
      a(i) = 0.5F;
      ++clipped;
    }
  return clipped;
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 2, 7, 16, 67, 200003}) {
      auto a = fresh(size);
      shift(fresh(size), a, 5);
      shift(a, a, INT64_MAX);
      show("clip", clip(a), digest(a));
      with_ints(fresh(size), a);
      show("with_ints", digest(a));
      a = sample(size);
      prefix(a);
      shift(a, a, -3);
      show("in order", digest(a));
    }
    for (Int size : sizes) {
      auto a = fresh(11, size);
      auto b = fresh<double>(size, size);
      down(a);
      eliminate(b);
      show("planes", a, digest(b));
    }
  });
}
