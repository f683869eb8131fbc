// One failed iteration ends a shared loop, however many others would pass.
// RUN: %compare %s | FileCheck %s
// RUN: %compare %s -fplugin-arg-arrextract-shrink=4096

#include "kernel.hpp"

[[arx::extract]] void search(View<Int, n> a, Int limit, Int wanted) {
  expects(!a.empty());
  for (Int i = 0; i < limit; ++i)
    check((i ^ a(i % a.size())) != wanted);
}

[[arx::extract]] Int add_until(Int limit, Int wanted) {
  Int total = 0;
  for (Int i = 0; i < limit; ++i) {
    check((i ^ (i >> 3)) != wanted);
    total ^= i * 3;
  }
  return total;
}

int main() {
  const Array<Int, dyn> a(5);
  // CHECK-COUNT-3: contract_error
  for (int round = 0; round < 3; ++round)
    show_outcome("search", [&] { search(a, Int{1} << 50, 2000000); });
  // CHECK: add_until: contract_error
  show_outcome("add_until", [] { add_until(Int{1} << 49, 20000000); });
  show("passed", add_until(30000001, -1));
}
