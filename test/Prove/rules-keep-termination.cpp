// A rule fires only where the code still ends with its right side.
// RUN: %compare %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

[[arx::opaque]] Int triple(Int x) { return x + x + x; }
[[arx::opaque]] Int by_halves(Int x);

[[arx::rewrite, arx::assumed]] Rule halve(Int x) {
  expects(0 <= x && x < 1000);
  return rule(triple(x), by_halves(x));
}

Int by_halves(Int x) {
  if (x < 0 || x >= 1000)
    return 3 * x;
  if (x < 4)
    // CHECK-DAG: [[@LINE+1]]:{{.*}} 'halve' did not fire, since its right side may not end
    return triple(x);
  // CHECK-DAG: [[@LINE+1]]:{{.*}} 'halve' fired
  return (2 * triple(x / 2)) + (3 * (x % 2));
}

// CHECK-DAG: [[@LINE+1]]:{{.*}} 'halve' fired
[[arx::extract]] Int outside(Fin<1000> x) { return triple(x); }

int main() {
  for (const Int x : {0, 3, 4, 999})
    show("triple", outside(x));
}
