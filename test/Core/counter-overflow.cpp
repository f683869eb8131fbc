// An `int` counter that would overflow stops the call.
// RUN: %arx %s %link -o %t
// RUN: %t | FileCheck %s

#include "harness.hpp"

using namespace arx;

[[arx::extract]] Int narrow(int low, Int high) {
  Int total = 0;
  for (int i = low; i < high; ++i)
    total ^= i;
  return total;
}

int main() {
  // CHECK: fits: returned
  harness::show_failure("fits", [] { narrow(INT32_MAX - 2, INT32_MAX); });
  // CHECK: overflows: {{.*}}narrow{{.*}}2147483647
  harness::show_failure("overflows",
                        [] { narrow(INT32_MAX - 2, Int{INT32_MAX} + 1); });
}
