// Sums of products are tiled, and packed in blocks, whatever their layout.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

template <class T> auto times(const auto &a, const auto &b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) -> T {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// CHECK-LABEL: plan dense
// CHECK: rows %i
// CHECK-NEXT: panels
// CHECK-NEXT: packed=1
[[arx::extract]] void dense(View<float, m, k> a, View<float, k, n> b,
                            View<float, n> bias, Ref<float, m, n> out) {
  auto c = times<float>(a, b);
  out = imap(out.shape(), [&](Int i, Int j) {
    return std::max(c(i, j) + bias(j) + out(i, j), 0.0F);
  });
}

// CHECK-LABEL: plan turned
// CHECK: rows %i
// CHECK-NEXT: panels
// CHECK-NEXT: packed=1 transposed
[[arx::extract]] Array<double, m, n> turned(View<double, k, m> a,
                                            View<double, n, k> b) {
  return times<double>(transpose(a), transpose(b));
}

// CHECK-LABEL: plan shortest
// CHECK: rows %i
// CHECK-NEXT: panels
// CHECK-NEXT: packed=1
[[arx::extract]] Array<int, m, n> shortest(View<std::int8_t, m, k> a,
                                           View<std::int8_t, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return reduce([](int x, int y) { return std::min(x, y); }, 999, a.extent(1),
                  [&](Int p) { return a(i, p) + b(p, j); });
  });
}

// CHECK-LABEL: plan by_loops
// CHECK: rows %i
// CHECK-NEXT: panels
[[arx::extract]] void by_loops(View<float, m, k> a, View<float, k, n> b,
                               Ref<float, m, n> out) {
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 0; j < b.extent(1); ++j) {
      float total = out(i, j);
      for (Int p = 0; p < a.extent(1); ++p)
        total += a(i, p) * b(p, j);
      out(i, j) = total;
    }
}

// CHECK-LABEL: plan batched
[[arx::extract]] Array<float, 7, 18, 21> batched(View<float, 7, 18, 70> a,
                                                 View<float, 7, 70, 21> b) {
  return imap(7, [&](Int t) { return times<float>(a(t), b(t)); });
}

int main() {
  // Small whole numbers, so that no order of summation rounds.
  auto whole = [](auto... extents) {
    return guarded(sample_in<float>(-4, 5, extents...));
  };
  on_both_sides([&] {
    const Int shapes[][3] = {{0, 3, 3},    {3, 0, 5},     {1, 1, 1},
                             {7, 19, 67},  {13, 2100, 9}, {67, 31, 131},
                             {1600, 3, 17}};
    for (auto [rows, depth, cols] : shapes) {
      auto out = whole(rows, cols);
      dense(whole(rows, depth), whole(depth, cols), whole(cols), out);
      by_loops(whole(rows, depth), whole(depth, cols), out);
      show("floats", digest(out),
           digest(
               turned(fresh<double>(depth, rows), fresh<double>(cols, depth))));
      show("shortest", digest(shortest(fresh<std::int8_t>(rows, depth),
                                       fresh<std::int8_t>(depth, cols))));
    }
    show("batched", digest(batched(whole(7, 18, 70), whole(7, 70, 21))));
  });
}
