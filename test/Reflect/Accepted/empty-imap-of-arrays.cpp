// The shape of the arrays in an `imap` can fail no check if there are none.
// RUN: %compare-all %s
// RUN: %arx -DFAILING %s %link -o %t
// RUN: %t | FileCheck %s

#include "kernel.hpp"

template <class F> Int total(Int rows, F width) {
  return sum(
      imap(rows, [&](Int) { return iota(std::clamp<Int>(width(), 0, 5)); }));
}

[[arx::extract]] Int converted(Nat rows, double x) {
  return total(rows, [&] { return static_cast<int>(x); });
}
[[arx::extract]] Int shifted(Nat rows, int by) {
  return total(rows, [&] { return 1 << by; });
}
[[arx::extract]] Int divided(Nat rows, Int x, Int by) {
  expects(by != 0);
  return total(rows, [&] { return x / by; });
}
[[arx::extract]] Int squared(Nat rows, Int x) {
  return total(rows, [&] { return x * x; });
}
[[arx::extract]] Int chosen(Nat rows, float x) {
  return total(rows, [&] { return x < 0 ? 0 : static_cast<Int>(x); });
}

// The shape is still known where it is defined.
[[arx::extract]] Array<Int, m, n, k + 1> typed(Is<m> rows, View<Int, n> a,
                                               Is<k> last) {
  return imap(rows, [&](Int r) {
    return imap(a.size(), last + 1, [&](Int i, Int j) { return a(i) + j + r; });
  });
}

int main() {
  show("empty", converted(0, 1e300), shifted(0, 99), divided(0, INT64_MIN, -1),
       squared(0, INT64_MAX), chosen(0, INFINITY));
  show("full", converted(2, 3.5), shifted(2, 2), divided(2, -9, -3),
       squared(2, 2), chosen(2, 4), typed(2, sample<Int>(3), 1));
#ifdef FAILING
  // CHECK: converted: contract_error
  show_outcome("converted", [] { converted(1, 1e300); });
  // CHECK: squared: contract_error
  show_outcome("squared", [] { squared(1, INT64_MAX); });
#endif
}
