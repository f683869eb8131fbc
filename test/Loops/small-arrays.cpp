// Small local arrays live in registers, so the loops around them run in
// vectors.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"
#include <array>

// CHECK-LABEL: plan median
// CHECK: columns %i lanes=4
// CHECK-NOT: array
[[arx::extract]] Array<float, n> median(View<float, n + 4> a) {
  return imap(a.size() - 4, [&](Int i) {
    std::array<float, 5> w{};
    for (int p = 0; p < 5; ++p)
      w[p] = a(i + p);
    for (int pass = 0; pass < 3; ++pass)
      for (int p = 0; p < 4 - pass; ++p)
        if (w[p] > w[p + 1])
          std::swap(w[p], w[p + 1]);
    return w[2];
  });
}

// CHECK-LABEL: plan pulls
// CHECK: columns %body lanes=4
[[arx::extract]] void pulls(View<int, n, 3> at, Ref<int, n, 3> out) {
  for (Int body = 0; body < at.extent(0); ++body) {
    int total[3] = {};
    for (Int other = 0; other < at.extent(0); ++other)
      for (int c = 0; c < 3; ++c)
        total[c] = (total[(c + 2) % 3] + at(other, c) - at(body, c)) % 1000;
    for (int c = 0; c < 3; ++c)
      out(body, c) = total[c];
  }
}

// A matrix passes through both kinds of loop, is assigned whole, and is
// returned.
// CHECK-LABEL: plan product
[[arx::extract]] Array<int, 2, 2> product(View<int, n, 2, 2> factors,
                                          Ref<int, 2, 2> last) {
  Array<int, 2, 2> total;
  total(0, 0) = total(1, 1) = 1;
  for (Int i = 0; i < factors.extent(0); ++i) {
    total = imap(2, 2, [&](Int y, Int x) {
      return (total(y, 0) * factors(i, 0, x) + total(y, 1) * factors(i, 1, x)) %
             97;
    });
    for (int tries = 0; tries < 50 && total(0, 1) < 0; ++tries) {
      total(0, 1) += 9;
      total(1, 0) = tries;
    }
    if (total(1, 1) > 40)
      last = total;
    else if (total(1, 1) < -40)
      total = transpose(last);
  }
  return total;
}

// An index that comes from data leaves the array in memory.
// CHECK-LABEL: plan commonest
// CHECK: columns %i lanes=1
// CHECK: array %counts stack
[[arx::extract]] Array<int, m> commonest(View<std::uint8_t, m, n> a) {
  return imap(a.extent(0), [&](Int i) {
    int counts[4] = {};
    for (Int j = 0; j < a.extent(1); ++j)
      ++counts[a(i, j) % 4];
    return counts[0] + 100 * counts[3];
  });
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 7, 35}) {
      auto out = fresh<int>(size, 3);
      pulls(fresh<int>(size, 3), out);
      auto last = fresh<int>(2, 2);
      show("product", product(fresh<int>(size, 2, 2), last));
      show("others", last, out, median(fresh(size + 4)),
           commonest(fresh<std::uint8_t>(size, 9)));
    }
  });
}
