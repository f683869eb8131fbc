// A rule fires only where its side condition is proved.
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report \
// RUN:   -fno-caret-diagnostics %s 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=fired
// RUN: %compare %s

#include "Inputs/twin.hpp"
#include "harness.hpp"

[[arx::rewrite]] Rule halve(Int x) {
  expects(x >= 0);
  return rule(x / 2, x >> 1);
}

// CHECK: [[@LINE+1]]:{{.*}} remark: rewrite rule 'halve' fired
[[arx::extract]] Int known(Int x) { return x > 3 ? x / 2 : 0; }

[[arx::extract]] Int unknown(Int x) { return x / 2; }

// The product is only at least 0 if it does not wrap, which nothing checks.
[[arx::extract]] Int squared(Int x) { return x * x / 2; }

int main() {
  for (const Int x : {-7, -1, 0, 5})
    harness::show("halves", known(x), unknown(x), squared(x));
}
