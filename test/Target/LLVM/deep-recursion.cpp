// Recursion that would overflow the stack fails a check instead, on any thread,
// and later calls still work.
// RUN: %arx -O0 %s %link -o %t && %t | FileCheck %s
// RUN: %arx -O2 %s %link -o %t && %t | FileCheck %s

#include "harness.hpp"
#include <thread>

using namespace arx;

[[arx::extract]] double nested(Nat depth) {
  return depth == 0 ? 0 : std::sqrt(nested(depth - 1) + 6);
}

void descend() {
  harness::show_failure("deep", [] { nested(Int{1} << 40); });
  harness::show("shallow", nested(1000));
}

int main() {
  // CHECK: deep: nested: recursion is too deep for this thread's stack
  // CHECK-NEXT: shallow: 3.0
  descend();
  // CHECK-NEXT: deep: nested: recursion is too deep for this thread's stack
  // CHECK-NEXT: shallow: 3.0
  std::thread(descend).join();
}
