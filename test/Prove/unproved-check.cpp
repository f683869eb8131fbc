// With unproved=check, what is not proved is a warning and a test at run time.
// RUN: %verify -fplugin-arg-arrextract-unproved=check \
// RUN:   -Xclang -verify-ignore-unexpected=note %s
// RUN: %compare %s -fplugin-arg-arrextract-unproved=check | FileCheck %s

#include "Inputs/twin.hpp"
#include "harness.hpp"

[[arx::extract]] Int element(View<Int, m, n> a, Int i, Int j) {
  // expected-warning@+1 {{checked at run time}}
  return a(i, j);
}

[[arx::extract]] Int share(Int total, Int parts) {
  // expected-warning@+1 {{[arx-division]}}
  return total / parts;
}

int main() {
  const auto a = harness::sample<Int>(2, 3);
  // CHECK: inside: returned
  // CHECK-COUNT-3: outside: contract_error
  harness::show_outcome("inside", [&] { element(a, 1, 2); });
  harness::show_outcome("outside", [&] { element(a, 2, 0); });
  harness::show_outcome("outside", [&] { element(a, 0, 3); });
  harness::show_outcome("outside", [&] { element(a, 0, -1); });
  harness::show("share", element(a, 1, 1), share(7, 2));
}
