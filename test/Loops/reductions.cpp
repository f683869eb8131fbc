// Reductions run in vectors along whichever axis is contiguous.
// RUN: %compare %s -fplugin-arg-arrextract-report 2>&1 | FileCheck %s
// RUN: %compare %s -march=x86-64
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK: reduction vectorised {{.*}} accumulators; parallel when large
[[arx::extract]] float total(View<float, m, n> a) { return sum(a); }

// CHECK: loop vectorised along 'j' {{.*}} its reduction in blocks
[[arx::extract]] Array<float, n> columns(View<float, m, n> a) {
  return imap(a.extent(1), [&](Int j) {
    return sum(a.extent(0), [&](Int i) { return a(i, j); }) /
           (1 + sum(a.extent(0), [&](Int i) { return a(i, j) * a(i, j); }));
  });
}

// CHECK: reduction vectorised along 'j'
[[arx::extract]] Array<float, m> rows(View<float, m, n> a, View<float, n> x) {
  return imap(a.extent(0), [&](Int i) {
    return sum(a.extent(1), [&](Int j) { return a(i, j) * x(j); });
  });
}

[[arx::extract]] std::tuple<float, Int> largest(View<float, n + 1> a) {
  return {max(a), argmax(a)};
}

// CHECK: reduction vectorised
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

// CHECK: loop kept in order: each iteration needs a value from the one before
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
