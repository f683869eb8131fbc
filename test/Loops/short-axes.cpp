// An axis that turns out to be short gets a schedule of its own.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan product
// CHECK: when %j <=
// CHECK: when %i <=
[[arx::extract]] Array<float, m, n> product(View<float, m, k> a,
                                            View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// CHECK-LABEL: plan add_row
// CHECK: when %j <=
[[arx::extract]] void add_row(View<double, m, n> a, View<double, n> b,
                              Ref<double, m, n> out) {
  out = imap(out.shape(), [&](Int i, Int j) { return a(i, j) + b(j); });
}

// CHECK-LABEL: plan differences
[[arx::extract]] void differences(View<int, m, n> a, Ref<int, m, n> out) {
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 1; j < a.extent(1); ++j)
      out(i, j) = a(i, j) - a(i, j > 2 ? j - 2 : 0);
}

[[arx::extract]] Array<float, n, m> turn(View<float, m, n> a) {
  return transpose(a);
}

int main() {
  on_both_sides([] {
    for (Int few : {0, 1, 2, 3, 4, 5, 6, 8, 9, 16, 17})
      for (const Vec<2> &shape : {Vec{few, 70}, Vec{70, few}, Vec{1500, few}}) {
        const auto [rows, cols] = shape;
        show("product", digest(product(fresh(rows, 19), fresh(19, cols))));
        auto sums = fresh<double>(rows, cols);
        add_row(fresh<double>(rows, cols), fresh<double>(cols), sums);
        auto steps = fresh<int>(rows, cols);
        differences(fresh<int>(rows, cols), steps);
        show("rows", digest(sums), digest(steps),
             digest(turn(fresh(rows, cols))));
      }
    show("deep", product(fresh(2, 2100), fresh(2100, 70)));
  });
}
