// Steps keep their meaning when the rows of a sweep lie at the ends of an Int,
// or change in number from one step to the next.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=schedule 2>&1 \
// RUN:   | FileCheck %s

#include "kernel.hpp"

#include <limits>

using Cell = std::uint32_t;

// CHECK-LABEL: plan shifted
// CHECK: skewed
[[arx::extract]] void shifted(Ref<Cell, n> u, Int low, Int high, Int steps) {
  check(low <= high && high < 0 && high - low <= u.size());
  for (Int step = 0; step < steps; ++step) {
    for (Int i = low; i < high; ++i)
      u(i - low) += 5;
    for (Int i = 0; i < u.size(); ++i)
      u(i) *= 3;
  }
}

// CHECK-LABEL: plan clipped
// CHECK: skewed
[[arx::extract]] void clipped(Ref<Cell, n> u, Ref<Cell, n> v, Int low, Int high,
                              Int steps) {
  for (Int step = 0; step < steps; ++step) {
    for (Int i = low; i < high; ++i)
      if (0 <= i && i < u.size())
        u(i) += v(i);
    for (Int i = 1; i < u.size(); ++i)
      v(i) = 3 * u(i - 1) + u(i);
  }
}

// CHECK-LABEL: plan pairs
// CHECK: for %step in-order
[[arx::extract]] Array<Cell, dyn> pairs(View<Cell, m> x, View<Cell, n> y,
                                        Int steps) {
  Array<Cell, dyn> a = x;
  Array<Cell, dyn> b = y;
  Array<Cell, dyn> c = x + Cell{1};
  Array<Cell, dyn> d = y + Cell{2};
  Array<Cell, m> u = x;
  for (Int step = 0; step < steps; ++step) {
    invariant(a.size() == c.size() && b.size() == d.size());
    for (Int i = 0; i < x.size(); ++i)
      u(i) *= 3;
    Ref<Cell, dyn> elements = a;
    elements = c;
    std::swap(a, b);
    std::swap(c, d);
  }
  return concat(concat(a, b), u);
}

// CHECK-LABEL: plan even
// CHECK: skewed
[[arx::extract]] Array<Cell, n> even(View<Cell, n> x, Int steps) {
  Array<Cell, n> a = x;
  Array<Cell, n> b = x + Cell{1};
  for (Int step = 0; step < steps; ++step) {
    Ref<Cell, n> elements = b;
    elements = a;
    for (Int i = 1; i < x.size(); ++i)
      b(i) += a(i - 1);
    std::swap(a, b);
  }
  return a;
}

int main() {
  constexpr Int least = std::numeric_limits<Int>::min();
  constexpr Int most = std::numeric_limits<Int>::max();
  auto u = sample<Cell>(70);
  auto v = sample<Cell>(70);
  for (Int low : {least, least / 2, Int{-50}}) {
    shifted(u, low, low + 40, 3);
    show("shifted", u);
  }
  for (Int low : {least, Int{-5}, Int{50}, most - 40}) {
    clipped(u, v, low, low + 40, 3);
    clipped(u, v, low + 40, low, 2);
    show("clipped", u, v);
  }
  show("even", even(u, 5));
  show("pairs", pairs(sample<Cell>(2), sample<Cell>(50), 2));
  show("pairs", pairs(sample<Cell>(50), sample<Cell>(2), 3));
}
