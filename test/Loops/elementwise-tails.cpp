// Elementwise loops over each type run in vectors, and their tails stay in
// bounds.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan mix
// CHECK: columns %j lanes=4 {{.*}} merged-axes=2
template <class T>
[[arx::extract]] void mix(View<T, m, n> a, View<T, m, n> b, Ref<T, m, n> out) {
  out = imap(a.shape(), [&](Int i, Int j) {
    return static_cast<T>(a(i, j) < b(i, j) ? a(i, j) : b(i, j) / 2);
  });
}

// CHECK-LABEL: plan widen
// CHECK: columns %i lanes=2
[[arx::extract]] Array<double, n> widen(View<std::uint8_t, n> a,
                                        View<bool, n> keep) {
  return imap(a.extent(0), [&](Int i) {
    return keep(i) ? a(i) / 255.0 : static_cast<double>(i);
  });
}

// CHECK-LABEL: plan positive
// CHECK: lanes=4
[[arx::extract]] Array<bool, n> positive(View<float, n> a) { return a > 0.0F; }

template <class T> void try_mix(Int rows, Int cols) {
  auto out = fresh<T>(rows, cols);
  mix<T>(fresh<T>(rows, cols), fresh<T>(rows, cols), out);
  show("mix", digest(out));
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 2, 7, 16, 31, 67, 131, 100003}) {
      const Int rows = size < 100 ? 3 : 1;
      try_mix<float>(rows, size);
      try_mix<double>(rows, size);
      try_mix<std::int8_t>(rows, size);
      try_mix<std::uint16_t>(rows, size);
      try_mix<Int>(rows, size);
      show("widen",
           digest(widen(fresh<std::uint8_t>(size), fresh<bool>(size))));
      show("positive", digest(positive(fresh(size))));
    }
  });
}
