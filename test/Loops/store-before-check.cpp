// A check that is the same in every iteration still follows the stores before
// it.
// RUN: %compare %s | FileCheck %s

#include "kernel.hpp"

[[arx::extract]] void store_first(Ref<int, n> a, Ref<int, n> b, int x) {
  for (Int i = 0; i < a.size(); ++i) {
    a(i) = 7;
    check(x > 0);
    b(i) = 100 / x;
  }
}

int main() {
  Array<int, dyn> a(1);
  Array<int, dyn> b(1);
  // CHECK: contract_error
  // CHECK: stored: 7 0
  show_outcome("store_first", [&] { store_first(a, b, 0); });
  show("stored", a(0), b(0));
}
