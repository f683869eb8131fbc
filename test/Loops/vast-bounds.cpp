// A loop that a check ends may have more iterations than an Int can count.
// RUN: %compare-all %s | FileCheck %s

#include "kernel.hpp"

[[arx::extract]] void mark(Ref<int, n> a, Int low, Int high) {
  for (Int i = low; i < high; ++i) {
    check(0 <= i && i < a.size());
    a(i) = 1;
  }
}

[[arx::extract]] void mark_all(Ref<short, n> a) {
  for (Int i = 0; i < INT64_MAX; ++i) {
    check(i < a.size());
    a(i) = 1;
  }
}

[[arx::extract]] void mark_box(Ref<int, m, n> a, Int rows, Int columns) {
  for (Int i = 0; i < rows; ++i)
    for (Int j = 0; j < columns; ++j) {
      check((i < a.extent(0)) & (j < a.extent(1)));
      a(i, j) = 2;
    }
}

[[arx::extract]] Int add_up(View<int, n> a, Int low, Int high) {
  Int total = 0;
  for (Int i = low; i < high; ++i) {
    check(0 <= i && i < a.size());
    total += a(i);
  }
  return total;
}

[[arx::extract]] Int add_box(View<int, m, n> a, Nat rows, Nat columns) {
  check(rows < Int{1} << 50 && columns < Int{1} << 50);
  return sum(rows, [&](Int i) {
    return sum(columns, [&](Int j) {
      check((i < a.extent(0)) & (j < a.extent(1)));
      return a(i, j);
    });
  });
}

int main() {
  auto row = sample<int>(100);
  auto shorts = sample<short>(100);
  auto box = sample<int>(9, 21);
  mark(row, 3, 70);
  mark_box(box, 5, 19);
  // CHECK: within:
  show("within", row, box, add_up(row, 2, 90), add_up(row, 5, INT64_MIN),
       add_box(box, 7, 20));

  // CHECK-NOT: returned
  for (const Int low : {INT64_MIN, Int{-5}, Int{0}})
    for (const Int high : {Int{101}, INT64_MAX - 7, INT64_MAX}) {
      show_outcome("mark", [&] { mark(row, low, high); });
      show_outcome("add_up", [&] { add_up(row, low, high); });
    }
  show_outcome("mark_all", [&] { mark_all(shorts); });
  for (const Int rows : {Int{10}, Int{1} << 32, Int{1} << 40, INT64_MAX})
    for (const Int columns : {Int{21}, Int{1} << 32, Int{1} << 40}) {
      show_outcome("mark_box", [&] { mark_box(box, rows, columns); });
      show_outcome("add_box", [&] { add_box(box, rows, columns); });
    }
}
