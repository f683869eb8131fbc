// %compare fails if any one of its builds calls no kernel, not only the first.
// RUN: not %compare %s 2>&1 | FileCheck %s
// CHECK: compare: the program called no extracted kernel

#include "kernel.hpp"

[[arx::extract]] Int twice(Int x) { return 2 * x; }

int main() {
#ifdef __OPTIMIZE__
  show("twice", Int{6});
#else
  show("twice", twice(3));
#endif
}
