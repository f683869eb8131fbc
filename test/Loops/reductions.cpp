// Reductions run in vectors along whichever axis is contiguous.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan total
// CHECK: lanes=4 vectors=4
// CHECK: threads
[[arx::extract]] float total(View<float, m, n> a) { return sum(a); }

// CHECK-LABEL: plan columns
// CHECK: columns %j lanes=4
// CHECK-NEXT: panels
// CHECK-NEXT: blocks
[[arx::extract]] Array<float, n> columns(View<float, m, n> a) {
  return imap(a.extent(1), [&](Int j) {
    return sum(a.extent(0), [&](Int i) { return a(i, j); }) /
           (1 + sum(a.extent(0), [&](Int i) { return a(i, j) * a(i, j); }));
  });
}

// CHECK-LABEL: plan rows
// CHECK: reduce %j
// CHECK-NEXT: columns %j lanes=4
[[arx::extract]] Array<float, m> rows(View<float, m, n> a, View<float, n> x) {
  return imap(a.extent(0), [&](Int i) {
    return sum(a.extent(1), [&](Int j) { return a(i, j) * x(j); });
  });
}

// CHECK-LABEL: plan largest
[[arx::extract]] std::tuple<float, Int> largest(View<float, n + 1> a) {
  return {max(a), argmax(a)};
}

// CHECK-LABEL: plan counted
// CHECK: reduce %i
// CHECK-NEXT: columns %i lanes=2
[[arx::extract]] std::tuple<Int, std::uint8_t, unsigned>
counted(View<std::uint8_t, n> a, Int from) {
  Int count = 5;
  std::uint8_t least = 200;
  unsigned mixed = 7;
  for (Int i = std::max<Int>(from, 0); i < a.extent(0); ++i) {
    if (a(i) > 50)
      ++count;
    least = std::min(least, a(i));
    mixed ^= a(i) * 2654435761U;
  }
  return {count, least, mixed};
}

// CHECK-LABEL: plan in_order
// CHECK: for %i in-order
[[arx::extract]] float in_order(View<float, n> a) {
  float total = 1e8F;
  for (Int i = 0; i < a.extent(0); ++i)
    total += a(i);
  return total - 1e8F;
}

int main() {
  on_both_sides([] {
    for (Int height : {0, 1, 9, 530})
      for (Int width : {0, 1, 7, 16, 67, 515}) {
        auto a = fresh(height, width);
        show("sums", total(a), columns(a), rows(a, fresh(width)));
      }
    for (Int size : {1, 2, 17, 67, 300007})
      show("others", largest(fresh(size)),
           counted(fresh<std::uint8_t>(size), 3), in_order(fresh(size)));
  });
}
