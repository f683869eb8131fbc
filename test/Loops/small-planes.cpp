// Planes of small constant size get tiles that fit them, and stay in bounds.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan spread
// CHECK: columns %j lanes=4
[[arx::extract]] void spread(View<float, 4, 7, 7> d, View<float, 4, 3, 5, 5> w,
                             Ref<float, 3, 11, 11> out) {
  out = imap(3, 11, 11, [&](Int c, Int i, Int j) {
    return sum(4, 5, 5, [&](Int f, Int p, Int q) {
      const bool inside = p <= i && i - p < 7 && q <= j && j - q < 7;
      return inside ? w(f, c, p, q) * d(f, i - p, j - q) : 0.0F;
    });
  });
}

// CHECK-LABEL: plan correlate
// CHECK: rows %p height=5
[[arx::extract]] void correlate(View<float, 3, 8, 8> d, View<float, 12, 12> a,
                                Ref<float, 3, 5, 5> out) {
  out = imap(3, 5, 5, [&](Int f, Int p, Int q) {
    return sum(8, 8,
               [&](Int i, Int j) { return d(f, i, j) * a(p + i, q + j); });
  });
}

// CHECK-LABEL: plan unpool
// CHECK: rows %c height=7
// CHECK-NEXT: shuffled %a
[[arx::extract]] void unpool(View<float, 7, 3, 5> a, Ref<float, 7, 6, 10> out) {
  out = imap(7, 6, 10, [&](Int c, Int i, Int j) { return a(c, i / 2, j / 2); });
}

// CHECK-LABEL: plan pool
// CHECK: columns %j {{.*}}vectors=5
[[arx::extract]] void pool(View<float, 7, 6, 10> a, Ref<float, 7, 3, 5> out) {
  out = imap(7, 3, 5, [&](Int c, Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(c, 2 * i + p, 2 * j + q); });
  });
}

int main() {
  on_both_sides([] {
    // An infinite weight must not reach the places that its window misses.
    auto w = fresh(4, 3, 5, 5);
    w(1, 2, 0, 4) = INFINITY;
    auto planes = fresh(3, 11, 11);
    spread(fresh(4, 7, 7), w, planes);
    auto weights = fresh(3, 5, 5);
    correlate(fresh(3, 8, 8), fresh(12, 12), weights);
    auto large = fresh(7, 6, 10);
    auto small = fresh(7, 3, 5);
    unpool(small, large);
    pool(fresh(7, 6, 10), small);
    show("planes", planes, weights, large, small);
  });
}
