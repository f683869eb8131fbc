// Assignments that follow one another share a loop, unless one reads elements
// of another's target that are not its own.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan leap
// CHECK: for {{%[0-9]+}} {{%[0-9]+}}
// CHECK-NEXT: columns {{%[0-9]+}} lanes=4
// CHECK-NOT: columns
[[arx::extract]] void leap(View<float, m, n> a, Ref<float, m, n> v,
                           Ref<float, m, n> x) {
  v += 2 * a;
  x += v;
  v *= x;
}

// CHECK-LABEL: plan neighbours
// CHECK: target=%b
// CHECK: target=%a
// CHECK: target=%b
[[arx::extract]] void neighbours(Ref<int, n> a, Ref<int, n> b) {
  b = a + 1;
  a = a + reverse(b);
  b = rotate(1, a) - b;
}

// A local array is built in the place to which it is then assigned.
// CHECK-LABEL: plan totals
// CHECK: target=%out
[[arx::extract]] void totals(View<int, m, n> a, Ref<int, m, n> out) {
  out = scan(std::plus<>(), a, along(0));
}

// Not if that place is still to be read, or a check may fail.
// CHECK-LABEL: plan spread
// CHECK: array %local heap
// CHECK: array %other heap
[[arx::extract]] void spread(Ref<int, n> out, Int limit) {
  Array<int, dyn> local(out.size());
  for (Int i = 1; i < out.size(); ++i)
    local(i) = local(i - 1) + out(i);
  out = local;
  Array<int, dyn> other(out.size());
  for (Int i = 1; i < out.size(); ++i) {
    check(i < limit);
    other(i) = other(i - 1) + 2;
  }
  out = other;
}

// Its other copies are still made.
// CHECK-LABEL: plan keep_history
// CHECK: array %state target=%last
[[arx::extract]] void keep_history(Ref<int, m, n> history, Ref<int, n> first,
                                   Ref<int, n> last) {
  Array<int, dyn> state(last.size());
  for (Int step = 0; step < history.extent(0); ++step) {
    for (Int i = 1; i < state.size(); ++i)
      state(i) = (state(i - 1) + state(i) + 1) % 9;
    history(step) = state;
  }
  first = state;
  last = state;
}

// A window that slides over the old value does not see the local.
// CHECK-LABEL: plan read_first
// CHECK: array %local heap
[[arx::extract]] Array<int, m, n> read_first(Ref<int, m + 2, n> out) {
  const auto old = out * out * out % 1000 * out % 77 * out % 31 * out % 13;
  Array<int, dyn, dyn> local(out.shape());
  for (Int i = 1; i < local.extent(0); ++i)
    local(i) = local(i - 1) + 1;
  auto sums = imap(out.extent(0) - 2, out.extent(1), [&](Int i, Int j) {
    return old(i, j) + old(i + 1, j) + old(i + 2, j) + local(i, j);
  });
  out = local;
  return sums;
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 19, 70}) {
      auto v = fresh(3, size);
      auto x = fresh(3, size);
      leap(fresh(3, size), v, x);
      show("leap", v, x);
      leap(v, v, v);
      show("the same", v);
      auto a = fresh<int>(size);
      auto b = fresh<int>(size);
      neighbours(a, b);
      show("neighbours", a, b);
      auto table = fresh<int>(4, size);
      totals(fresh<int>(4, size), table);
      totals(table, table);
      try {
        spread(a, 30);
      } catch (const contract_error &) {
        show("stopped", size);
      }
      show("locals", table, a);
      keep_history(table, a, b);
      show("history", table, a, b, read_first(fresh<int>(5, size)));
    }
  });
}
