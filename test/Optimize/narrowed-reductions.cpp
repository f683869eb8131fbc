// A reduction drops an axis only where a condition leaves one position on it.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry diagonal(
// CHECK-NOT: reduce
[[arx::extract]] Array<Int, m> diagonal(View<Int, m, n> a) {
  return imap(a.extent(0), [&](Int i) {
    return sum(a.extent(1),
               [&](Int j) { return j <= i && i - j < 1 ? a(i, j) : 0; });
  });
}

// CHECK-LABEL: entry band(
// CHECK: reduce
[[arx::extract]] Array<Int, m> band(View<Int, m, n> a) {
  return imap(a.extent(0), [&](Int i) {
    return sum(a.extent(1),
               [&](Int j) { return j <= i && i - j < 2 ? a(i, j) : 0; });
  });
}

// CHECK-LABEL: entry others_count(
// CHECK: reduce
[[arx::extract]] Int others_count(View<Int, n> a, Int at) {
  return sum(a.extent(0), [&](Int j) { return j == at ? a(j) : 1; });
}

// CHECK-LABEL: entry sum_of_sums(
// CHECK-COUNT-1: = reduce
// CHECK-NOT: = reduce
[[arx::extract]] Int sum_of_sums(View<Int, m, n> a) {
  return sum(sum(a, along(1)));
}

int main() {
  for (const Int rows : {0, 1, 9})
    for (const Int cols : sizes) {
      const auto a = sample<Int>(rows, cols);
      show("narrow", diagonal(a), band(a), sum_of_sums(a),
           others_count(sample<Int>(cols), rows - 1));
    }
}
