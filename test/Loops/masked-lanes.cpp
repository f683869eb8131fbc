// Lanes that take another branch neither load, store, divide nor fail.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan quotients
// CHECK: columns %i lanes=4
[[arx::extract]] Array<int, n> quotients(View<int, n> a, View<int, n> b,
                                         int c) {
  return imap(a.extent(0), [&](Int i) {
    if (b(i) > 0)
      return a(i) / b(i);
    return b(i) < -500 && c > 0 ? 7 / c : a(i) % 10;
  });
}

// CHECK-LABEL: plan look_up
// CHECK: columns %i lanes=4
// CHECK-NEXT: gathered %table
[[arx::extract]] Array<float, n> look_up(View<float, m> table,
                                         View<int, n> at) {
  return imap(at.extent(0), [&](Int i) {
    const Int place = at(i);
    return place >= 0 && place < table.extent(0) ? table(place) + table(0) : -1;
  });
}

// CHECK-LABEL: plan escapes
// CHECK: columns %i lanes=4
// CHECK: loop together
[[arx::extract]] Array<int, n> escapes(View<float, n> c) {
  return imap(c.extent(0), [&](Int i) {
    float z = 0;
    int steps = 0;
    while (steps < 20 && z < 2) {
      z = z * z + c(i);
      ++steps;
    }
    return steps;
  });
}

// CHECK-LABEL: plan roots
// CHECK: columns %i lanes=4
[[arx::extract]] Array<float, n> roots(View<float, n> a, View<bool, n> wanted) {
  return imap(a.extent(0), [&](Int i) {
    if (!wanted(i))
      return 0.0F;
    check(a(i) >= 0);
    return std::sqrt(a(i));
  });
}

int main() {
  on_both_sides([] {
    for (Int size : sizes) {
      auto divisors = guarded(sample_in<int>(-2, 3, size));
      show("quotients", quotients(fresh<int>(size), divisors, 0));
      for (Int entries : {0, 1, 40})
        show("look_up", look_up(fresh(entries), fresh<int>(size)));
      auto a = fresh(size);
      show("loops", escapes(a), roots(a, a >= 0.0F));
      harness::show_outcome("roots", [&] { roots(a, a > -0.5F); });
    }
  });
}
