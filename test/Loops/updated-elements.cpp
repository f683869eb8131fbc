// A loop that updates one element runs innermost and keeps it in a register,
// unless something else reads that array.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan rows_first
// CHECK: for %i %j
// CHECK-NEXT: columns %j lanes=4
// CHECK: for %p in-order
[[arx::extract]] void rows_first(View<int, m, k> a, View<int, k, n> b,
                                 Ref<int, m, n> c) {
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int p = 0; p < a.extent(1); ++p) {
      const int factor = a(i, p);
      for (Int j = 0; j < b.extent(1); ++j)
        c(i, j) = c(i, j) / 2 + factor * b(p, j);
    }
}

// CHECK-LABEL: plan from_zero
// CHECK: for %y %x
// CHECK: rows %y
[[arx::extract]] void from_zero(View<float, m, k> a, View<float, k, n> b,
                                Ref<float, m, n> c) {
  for (Int y = 0; y < a.extent(0); ++y)
    for (Int x = 0; x < b.extent(1); ++x) {
      c(y, x) = 0;
      for (Int p = 0; p < a.extent(1); ++p)
        c(y, x) += a(y, p) * b(p, x);
    }
}

// With no terms, the element need not exist.
// CHECK-LABEL: plan add_to
[[arx::extract]] void add_to(View<int, n> terms, Ref<int, m> totals, Int at) {
  expects(terms.empty() || (0 <= at && at < totals.size()));
  for (Int p = 0; p < terms.size(); ++p)
    totals(at) += terms(p);
}

// CHECK-LABEL: plan shortest_paths
// CHECK: for %p in-order
// CHECK-NEXT: for %i in-order
[[arx::extract]] void shortest_paths(Ref<int, n, n> d) {
  for (Int p = 0; p < d.extent(0); ++p)
    for (Int i = 0; i < d.extent(0); ++i)
      for (Int j = 0; j < d.extent(0); ++j)
        d(i, j) = std::min(d(i, j), std::abs(d(i, p)) + std::abs(d(p, j)));
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 7, 70})
      for (Int depth : {0, 5}) {
        auto c = fresh<int>(9, size);
        rows_first(fresh<int>(9, depth), fresh<int>(depth, size), c);
        auto reals = fresh(9, size);
        from_zero(fresh(9, depth), fresh(depth, size), reals);
        auto square = fresh<int>(depth, depth);
        rows_first(square, fresh<int>(depth, depth), square);
        shortest_paths(square);
        auto totals = fresh<int>(size);
        add_to(totals, totals, size - 1);
        add_to(fresh<int>(size), totals, size - 1);
        show("updates", digest(c), digest(reals), square, totals);
      }
  });
}
