// Strided, reversed, repeated and transposed accesses use shuffles, and stay in
// bounds.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan odd
// CHECK: shuffled %a
[[arx::extract]] Array<float, n> odd(View<float, 2 * n> a) {
  return imap(a.extent(0) / 2, [&](Int i) { return a(2 * i + 1); });
}

// CHECK-LABEL: plan backwards
// CHECK: shuffled %a
[[arx::extract]] Array<double, n> backwards(View<double, n> a) {
  return reverse(a);
}

// CHECK-LABEL: plan stretch
// CHECK: shuffled %a
[[arx::extract]] Array<float, 2 * n> stretch(View<float, n> a) {
  return imap(2 * a.extent(0), [&](Int i) { return a(i / 2); });
}

// CHECK-LABEL: plan grey
// CHECK: shuffled %rgb
[[arx::extract]] Array<int, n> grey(View<std::uint8_t, n, 3> rgb) {
  return imap(rgb.extent(0),
              [&](Int i) { return rgb(i, 0) + 2 * rgb(i, 1) + rgb(i, 2); });
}

// CHECK-LABEL: plan interleave
[[arx::extract]] void interleave(View<float, 3, n> a, Ref<float, n, 3> out) {
  out = transpose(a);
}

// CHECK-LABEL: plan store_backwards
// CHECK: shuffled %out
[[arx::extract]] void store_backwards(View<float, n> a, Ref<float, n> out) {
  for (Int i = 0; i < a.extent(0); ++i)
    if (a(i) > 0)
      out(a.extent(0) - 1 - i) = a(i);
}

// CHECK-LABEL: plan turn
// CHECK: transposed %a
template <class T>
[[arx::extract]] void turn(View<T, n, m> a, Ref<T, m, n> out) {
  out = transpose(a);
}

// CHECK-LABEL: plan diagonal
[[arx::extract]] Array<float, n> diagonal(View<float, n, n> a) {
  return imap(a.extent(0), [&](Int i) { return a(i, i); });
}

template <class T> void try_turn(Int rows, Int cols) {
  auto out = fresh<T>(rows, cols);
  turn<T>(fresh<T>(cols, rows), out);
  show("turn", digest(out));
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 2, 7, 16, 31, 64, 67, 301}) {
      show("odd", odd(fresh(2 * size)));
      show("backwards", backwards(fresh<double>(size)));
      show("stretch", stretch(fresh(size)));
      show("grey", grey(fresh<std::uint8_t>(size, 3)));
      auto pixels = fresh(size, 3);
      interleave(fresh(3, size), pixels);
      auto out = fresh(size);
      store_backwards(fresh(size), out);
      show("stores", pixels, out, diagonal(fresh(size, size)));
      for (Int rows : {1, 16, 37, 290}) {
        try_turn<float>(rows, size);
        try_turn<double>(rows, size);
        try_turn<std::uint8_t>(rows, size);
      }
    }
  });
}
