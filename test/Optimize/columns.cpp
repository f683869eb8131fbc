// A reduction that needs only the column is computed once for each column.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

// CHECK-LABEL: entry standardise(
// CHECK: {{^  %mean}}: f32[.] = imap
// CHECK: {{^  %.*}}: f32[.,.] = imap
// CHECK-NOT: reduce
// CHECK-LABEL: entry needs_a_row(
[[arx::extract]] Array<float, m, n> standardise(View<float, m, n> a) {
  const Int rows = a.extent(0);
  return imap(a.shape(), [&](Int i, Int j) {
    const float mean = sum(rows, [&](Int p) { return a(p, j) / float(rows); });
    const float spread =
        sum(rows, [&](Int p) { return (a(p, j) - mean) * (a(p, j) - mean); });
    return (a(i, j) - mean) / (spread + 1);
  });
}

[[arx::extract]] Array<float, m, n> needs_a_row(View<float, m, n, k> a) {
  return imap(a.extent(0), a.extent(1),
              [&](Int i, Int j) { return float(i) * sum(a(0, j)); });
}

int main() {
  for (const Int rows : {0, 1, 5})
    for (const Int cols : sizes)
      show("columns", standardise(sample(rows, cols)),
           needs_a_row(sample(rows, cols, 3)));
}
