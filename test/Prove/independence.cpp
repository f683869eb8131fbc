// A loop is marked independent exactly where no iteration touches an element
// that another writes.
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-print-after=prove %s 2>&1 \
// RUN:   | grep -E '^[a-z]|for' | FileCheck %s
// RUN: %compare %s

#include "Inputs/twin.hpp"
#include "harness.hpp"

// CHECK-LABEL: matmul
// CHECK-NEXT: independent
// CHECK-NEXT: independent
// CHECK-NOT: independent
[[arx::extract]] void matmul(View<Int, m, k> a, View<Int, k, n> b,
                             Ref<Int, m, n> c) {
  for (Int i = 0; i < c.extent(0); ++i)
    for (Int j = 0; j < c.extent(1); ++j)
      for (Int p = 0; p < a.extent(1); ++p)
        c(i, j) += a(i, p) * b(p, j);
}

// CHECK-LABEL: flat
// CHECK-NEXT: independent
// CHECK-NEXT: independent
[[arx::extract]] void flat(View<Int, m, n> a, Ref<Int, m * n> out) {
  Int next = 0;
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 0; j < a.extent(1); ++j)
      out(next++) = a(i, j);
}

// CHECK-LABEL: mirror
// CHECK-NEXT: independent
[[arx::extract]] void mirror(Ref<Int, n> a) {
  for (Int i = 0; i < a.size() / 2; ++i)
    std::swap(a(i), a(a.size() - 1 - i));
}

// CHECK-LABEL: mirror_twice
// CHECK-NOT: independent
[[arx::extract]] void mirror_twice(Ref<Int, n> a) {
  for (Int i = 0; i < a.size(); ++i)
    std::swap(a(i), a(a.size() - 1 - i));
}

// CHECK-LABEL: eliminate
// CHECK-NEXT: for 0
// CHECK-NEXT: independent
// CHECK-NEXT: independent
[[arx::extract]] void eliminate(Ref<std::uint64_t, n, n> a) {
  const Int size = a.extent(0);
  for (Int p = 0; p < size; ++p)
    for (Int i = p + 1; i < size; ++i)
      for (Int j = p + 1; j < size; ++j)
        a(i, j) -= a(i, p) * a(p, j);
}

// CHECK-LABEL: every_other
// CHECK-NEXT: independent
[[arx::extract]] void every_other(Ref<Int, n> a) {
  for (Int i = 1; i + 1 < a.size(); i += 2)
    a(i) = a(i - 1) + a(i + 1);
}

// CHECK-LABEL: entangled
// CHECK-NOT: independent
[[arx::extract]] void entangled(Ref<Int, n> a, View<Fin<n>, k> at) {
  for (Int i = 1; i < a.size(); ++i)
    a(i) += a(i - 1);
  for (Int i = 0; i + 1 < a.size(); ++i)
    a(i) = a(i + 1);
  for (Int i = 0; i < at.size(); ++i)
    a(at(i)) += i;
  for (Int i = 0; i < a.size(); ++i)
    a(i / 2) += 1;
  for (Int i = 0; i < a.size(); ++i)
    a(i) = sum(a) % 7;
  for (Int i = 0; i < a.size(); ++i)
    a(static_cast<std::uint8_t>(i)) += i;
}

int main() {
  for (const Int size : {1, 7, 300}) {
    const auto a = harness::sample<Int>(size, 5);
    Array<Int, dyn, dyn> c(size, 9);
    matmul(a, harness::sample<Int>(5, 9), c);
    Array<Int, dyn> row(size * 5);
    flat(a, row);
    mirror(row);
    mirror_twice(row);
    every_other(row);
    Array<Fin<dyn>, dyn> at(4);
    entangled(row, at);
    auto square = harness::sample<std::uint64_t>(9, 9);
    eliminate(square);
    harness::show("results", c, row, square);
  }
}
