// An array is not zeroed if a loop sets all of it first. The allocator hands
// out dirty memory here, so a fill that is wrongly dropped shows.
// RUN: env MALLOC_PERTURB_=165 %compare %s \
// RUN:   -fplugin-arg-arrextract-print-after=schedule 2>&1 | FileCheck %s

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan running
// CHECK: array %r heap unfilled
[[arx::extract]] Array<int, n> running(View<int, n> a) {
  Array<int, n> r(a.size());
  int total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    r(i) = total;
    total += a(i);
  }
  return r;
}

// CHECK-LABEL: plan two_at_once
// CHECK: array %low heap unfilled
// CHECK: array %added heap line
[[arx::extract]] auto two_at_once(View<int, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<int, m, n> low(rows, cols);
  Array<int, m, n> added(rows, cols);
  for (Int i = 0; i < rows; ++i)
    for (Int j = 0; j < cols; ++j) {
      low(i, j) = a(i, j) & 3;
      added(i, j) += a(i, j) - low(i, j);
    }
  return std::pair(low, added);
}

// CHECK-LABEL: plan looks_ahead
// CHECK: array %r heap line
[[arx::extract]] Array<int, n> looks_ahead(View<int, n> a) {
  Array<int, n> r(a.size());
  int total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    r(i) = total;
    total += a(i) + r(a.size() - 1) % 3;
  }
  return r;
}

// CHECK-LABEL: plan sometimes
// CHECK: array %r heap line
[[arx::extract]] Array<int, n> sometimes(View<int, n> a) {
  Array<int, n> r(a.size());
  int total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    if (a(i) > 0)
      r(i) = total;
    total += a(i);
  }
  return r;
}

// CHECK-LABEL: plan stops_short
// CHECK: array %r heap line
[[arx::extract]] Array<int, n> stops_short(View<int, n> a) {
  Array<int, n> r(a.size());
  int total = 0;
  for (Int i = 0; i < a.size() - 1; ++i) {
    r(i) = total;
    total += a(i);
  }
  return r;
}

// CHECK-LABEL: plan reads_between_rows
// CHECK: array %r heap line
[[arx::extract]] Array<int, n, n> reads_between_rows(View<int, n, n> a) {
  const Int size = a.extent(0);
  Array<int, n, n> r(size, size);
  int total = 0;
  for (Int i = 0; i < size; ++i) {
    for (Int j = 0; j < size; ++j)
      r(i, j) = a(i, j) + total;
    total += r(size - 1, i) % 5;
  }
  return r;
}

int main() {
  for (const Int size : {0, 1, 2, 17, 600}) {
    const auto v = fresh<int>(size);
    const auto [low, added] = two_at_once(fresh<int>(3, size));
    show("unfilled", digest(running(v)), digest(low), digest(added));
    show("filled", digest(looks_ahead(v)), digest(sometimes(v)),
         digest(stops_short(v)),
         digest(reads_between_rows(fresh<int>(size % 41, size % 41))));
  }
}
