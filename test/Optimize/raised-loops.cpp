// Loops that fill a whole local array are fused like an imap; near misses stay
// loops.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry two_stages(
// CHECK-COUNT-1: = imap
// CHECK-NOT: {{= imap|store}}
// CHECK-LABEL: entry all_but_first(
[[arx::extract]] Array<float, m, n> two_stages(View<float, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<float, m, n> t(rows, cols), r(rows, cols);
  for (Int i = 0; i < rows; ++i)
    for (Int j = 0; j < cols; ++j)
      t(i, j) = 2 * a(i, j);
  for (int i = 0; i < rows; ++i)
    for (int j = 0; j < cols; ++j)
      r(i, j) += t(i, j) + float(i);
  return r;
}

[[arx::extract]] Array<float, n> all_but_first(View<float, n> a) {
  Array<float, n> r = -a;
  for (Int i = 1; i < a.extent(0); ++i)
    r(i) = a(i);
  return r;
}

[[arx::extract]] Array<float, n> reads_earlier(View<float, n> a) {
  Array<float, n> r(a.extent(0));
  for (Int i = 0; i < a.extent(0); ++i)
    r(i) = r(i / 2) + a(i);
  return r;
}

[[arx::extract]] Array<float, n, n> viewed_before(View<float, n, n> a) {
  const Int size = a.extent(0);
  expects(size > 0);
  Array<float, n, n> r(size, size);
  const View<float, dyn> first = r(0);
  for (Int i = 0; i < size; ++i)
    for (Int j = 0; j < size; ++j)
      r(i, j) = a(j, i);
  return r * sum(first);
}

int main() {
  for (const Int size : sizes) {
    const auto v = sample(size);
    show("raised", two_stages(sample(3, size)), two_stages(sample(size, 2)));
    show("kept", all_but_first(v), reads_earlier(v),
         viewed_before(sample(size % 9 + 1, size % 9 + 1)));
  }
}
