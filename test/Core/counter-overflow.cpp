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

[[arx::extract]] Int beside(View<Int, dyn> a, Int low, Int high, int size,
                            int step) {
  expects(size <= a.size() && step >= 0);
  Int total = 0;
  int j = 0;
  for (Int i = low; i < high; ++i, j += step)
    if (j < size)
      total += a(j);
  return total;
}

int main() {
  // CHECK: fits: returned
  harness::show_failure("fits", [] { narrow(INT32_MAX - 2, INT32_MAX); });
  // CHECK: overflows: {{.*}}narrow{{.*}}2147483647
  harness::show_failure("overflows",
                        [] { narrow(INT32_MAX - 2, Int{INT32_MAX} + 1); });
  // The last value of `j` would be 2^64, which is 0 if that wraps too.
  // CHECK: far: {{.*}}beside{{.*}}loop counter 'j' may overflow
  harness::show_failure(
      "far", [] { beside(Array<Int, dyn>(4), 0, Int{1} << 40, 4, 1 << 24); });
  // CHECK: wide: {{.*}}beside{{.*}}loop counter 'j' may overflow
  harness::show_failure("wide", [] {
    beside(Array<Int, dyn>(4), INT64_MIN, INT64_MAX, 4, 1 << 24);
  });
}
