// Steps of a stencil run in skewed tiles, in each way of writing them, and only
// where rows stay near each other.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=schedule 2>&1 \
// RUN:   | FileCheck %s

#include "harness.hpp"

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
using Cell = std::uint32_t;

// CHECK-LABEL: plan folded
// CHECK: skewed
[[arx::extract]] void folded(View<Cell, m, n> a, Nat steps,
                             Ref<Cell, m, n> out) {
  out = fold(steps, a, [&](const auto &u, Int t) {
    return imap(a.shape(), [&](Int i, Int j) -> Cell {
      if (i < 2 || i + 1 == a.extent(0) || j == 0)
        return u(i, j) + static_cast<Cell>(t);
      return 3 * u(i - 2, j) + u(i + 1, j) - u(i, j - 1) + a(i, j);
    });
  });
}

// CHECK-LABEL: plan clamped
// CHECK: skewed
[[arx::extract]] Array<Cell, n> clamped(View<Cell, n> a, Int steps) {
  Array<Cell, n> u = a;
  for (Int t = 0; t < steps; ++t)
    u = imap(u.extent(0), [&](Int i) {
      return u(std::max<Int>(i - 1, 0)) +
             3 * u(std::min(i + 1, u.extent(0) - 1));
    });
  return u;
}

// CHECK-LABEL: plan two_sweeps
// CHECK: skewed
[[arx::extract]] void two_sweeps(Ref<Cell, m, n> a, Ref<Cell, m, n> b,
                                 Int steps) {
  for (Int t = 3; t < steps; ++t) {
    for (Int i = 1; i < a.extent(0) - 1; ++i)
      for (Int j = 1; j < a.extent(1); ++j)
        b(i, j) = a(i - 1, j) + 5 * a(i + 1, j - 1);
    for (Int i = 0; i < a.extent(0) - 3; ++i)
      for (Int j = 0; j < a.extent(1); ++j)
        a(i + 1, j) = b(i, j) + 7 * b(i + 3, j);
  }
}

// CHECK-LABEL: plan assigned
// CHECK: skewed
[[arx::extract]] void assigned(Ref<Cell, m, n> u, Int steps) {
  for (Int t = 0; t < steps; ++t)
    u = imap(u.shape(), [&](Int i, Int j) {
      return (i > 0 ? u(i - 1, j) : 1) +
             3 * (i + 1 < u.extent(0) ? u(i + 1, j) : 2);
    });
}

// CHECK-LABEL: plan swapped
// CHECK: skewed
[[arx::extract]] Array<Cell, m, n> swapped(View<Cell, m, n> a, Int steps) {
  Array<Cell, m, n> u = a;
  Array<Cell, m, n> v = a + Cell{1};
  for (Int t = 0; t < steps; ++t) {
    for (Int i = 1; i < a.extent(0) - 1; ++i)
      for (Int j = 1; j < a.extent(1); ++j)
        v(i, j) += u(i - 1, j) + 5 * u(i + 1, j - 1);
    std::swap(u, v);
  }
  return u;
}

// The first step must not write to the argument.
// CHECK-LABEL: plan rewritten
// CHECK-NOT: skewed
[[arx::extract]] Array<Cell, n> rewritten(View<Cell, n> a, Int steps) {
  Array<Cell, n> u = a;
  for (Int t = 0; t < steps; ++t) {
    for (Int i = 0; i < a.extent(0); ++i)
      u(i) *= 3;
    u = imap(a.extent(0),
             [&](Int i) { return u(i) + u(std::max<Int>(i - 1, 0)); });
  }
  return u;
}

// The clamp sends most rows far away, which shows only at run time.
// CHECK-LABEL: plan far
// CHECK: skewed
[[arx::extract]] Array<Cell, n> far(View<Cell, n> a, Nat steps) {
  return fold(steps, a, [&](const auto &u, Int) {
    return imap(a.extent(0), [&](Int i) {
      return u(i) + 3 * u(std::min(i, a.extent(0) / 3));
    });
  });
}

// CHECK-LABEL: plan mirrored
// CHECK-NOT: skewed
[[arx::extract]] Array<Cell, n> mirrored(View<Cell, n> a, Nat steps) {
  return fold(steps, a, [&](const auto &u, Int) {
    return imap(a.extent(0),
                [&](Int i) { return u(i) + 3 * u(a.extent(0) - 1 - i); });
  });
}

template <class A> void show_hash(const char *label, const A &array) {
  Cell hash = 0;
  for (Cell x : array)
    hash = 31 * hash + x;
  harness::show(label, array.shape(), hash);
}

int main() {
  const Int cases[][3] = {{0, 4, 5}, {5, 0, 5},   {1, 1, 2},     {9, 7, 0},
                          {9, 7, 1}, {30, 5, 71}, {211, 130, 8}, {47, 2100, 5}};
  for (auto [rows, cols, steps] : cases) {
    auto a = harness::sample<Cell>(rows, cols);
    auto b = harness::sample<Cell>(rows, cols);
    View<Cell, dyn> flat(a.data(), a.size());
    show_hash("clamped", clamped(flat, steps));
    show_hash("far", far(flat, steps));
    show_hash("mirrored", mirrored(flat, steps));
    show_hash("rewritten", rewritten(flat, steps));
    show_hash("swapped", swapped(a, steps));
    folded(a, steps, b);
    show_hash("folded", b);
    folded(a, steps, a);
    show_hash("in place", a);
    two_sweeps(a, b, steps);
    show_hash("two sweeps", a + b);
    two_sweeps(b, b, steps);
    assigned(b, steps);
    show_hash("assigned", b);
  }
}
