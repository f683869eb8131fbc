// Work and memory that belong to a row are done and kept once for each row.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry softmax(
// CHECK: {{^  %.*}}: f32[.,.] = imap
// CHECK: %e: f32[.] = imap
// CHECK-NOT: f32[.,.] = imap
[[arx::extract]] Array<float, m, n> softmax(View<float, m, n> a) {
  const auto [rows, cols] = a.shape();
  const auto top = max(a, along(1));
  const auto e = imap(rows, cols,
                      [&](Int i, Int j) { return std::exp(a(i, j) - top(i)); });
  const auto total = sum(e, along(1));
  return imap(rows, cols, [&](Int i, Int j) { return e(i, j) / total(i); });
}

// CHECK-LABEL: entry centred(
// CHECK: {{^  %.*}} = imap
// CHECK: {{^    %.*}} = reduce
// CHECK: {{^    %.*}} = imap
// CHECK-NOT: reduce
[[arx::extract]] Array<float, m, n> centred(View<float, m, n> a) {
  return imap(a.extent(0), a.extent(1),
              [&](Int i, Int j) { return a(i, j) - sum(a(i)); });
}

// CHECK-LABEL: entry first_row(
// CHECK: if
// CHECK: = reduce
// CHECK: = imap
// CHECK-NOT: reduce
[[arx::extract]] Array<float, m> first_row(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return float(i) * sum(a(0)); });
}

auto times(View<float, dyn, dyn> a, View<float, dyn, dyn> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// A product needs all its rows at once, to make tiles.
// CHECK-LABEL: entry cubed(
// CHECK-COUNT-2: {{^  %.*}}: f32[.,.] = imap
[[arx::extract]] Array<float, n, n> cubed(View<float, n, n> a) {
  return times(times(a, a), a);
}

// CHECK-LABEL: entry moments(
// CHECK-COUNT-1: = reduce
// CHECK-NOT: = reduce
[[arx::extract]] std::tuple<float, float, float> moments(View<float, n> a) {
  const float mean = sum(a) / float(a.extent(0) + 1);
  return {mean, sum(a * a), max(a)};
}

// CHECK-LABEL: entry variance(
// CHECK-COUNT-2: = reduce
[[arx::extract]] float variance(View<float, n + 1> a) {
  const auto d = a - sum(a) / float(a.extent(0));
  return sum(d * d);
}

int main() {
  for (const Int rows : {0, 1, 5})
    for (const Int cols : sizes) {
      const auto a = sample(rows, cols);
      show("rows", softmax(a), centred(a), first_row(a));
    }
  for (const Int size : {0, 1, 19})
    show("whole", cubed(sample(size, size)), moments(sample(size)),
         variance(sample(size + 1)));
}
