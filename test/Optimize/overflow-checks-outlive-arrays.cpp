// A proof may look through an array to arithmetic that is checked for overflow.
// The check is then made even if no element is read in the end. Without the
// plugin these calls are undefined, so there is nothing to compare with.
// RUN: %arx %s %link -o %t
// RUN: %t | FileCheck %s

#include "kernel.hpp"

#include <climits>

constexpr int margin = INT_MAX - 3;

// The optimiser knows that no int is above INT_MAX, and drops the comparison.
[[arx::extract]] int compared(View<int, n> a, View<int, 4> table, int limit) {
  expects(!a.empty() && a(0) >= 0);
  const auto raised = map(
      [&](int x) {
        const int y = x + margin;
        static_cast<void>(table(y & 3));
        return y;
      },
      a);
  return limit == INT_MAX && raised(0) <= limit ? table(a(0)) : -1;
}

// Nor may the check wait for the loop that reads every element.
[[arx::extract]] int read_later(View<int, n> a, View<int, 4> table, int limit) {
  expects(!a.empty() && a(0) >= 0);
  const auto raised = map(
      [&](int x) {
        const int y = x + margin;
        return table(y & 3) > 0 ? y : x + margin;
      },
      a);
  const int first = limit == INT_MAX && raised(0) <= limit ? table(a(0)) : -1;
  return sum(raised.size(), [&](Int i) { return raised(i) & first; });
}

[[arx::extract]] int in_rows(View<int, n> a, View<int, 4> table, int limit) {
  expects(!a.empty() && a(0) >= 0);
  const auto raised = imap(a.size(), [&](Int i) {
    const int y = a(i) + margin;
    static_cast<void>(table(y & 3));
    return imap(2, [&](Int) { return y; });
  });
  return limit == INT_MAX && raised(0, 0) <= limit ? table(a(0)) : -1;
}

int main() {
  const Array<int, 4> table{5, 6, 7, 8};
  const Array<int, 1> near{2};
  const Array<int, 1> far{1 << 30};
  // CHECK: near: 7 6
  show("near", compared(near, table, INT_MAX),
       read_later(near, table, INT_MAX));
  // CHECK-NEXT: compared: contract_error
  show_outcome("compared", [&] { show("far", compared(far, table, INT_MAX)); });
  // CHECK-NEXT: read_later: contract_error
  show_outcome("read_later",
               [&] { show("far", read_later(far, table, INT_MAX)); });
  // CHECK-NEXT: in_rows: contract_error
  show_outcome("in_rows", [&] { show("far", in_rows(far, table, INT_MAX)); });
}
