// Right code that the prover cannot follow is never said to be wrong.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s
// RUN: not %arx -fsyntax-only -fplugin-arg-arrextract-max-solver-work=1 %s \
// RUN:   2>&1 | FileCheck %s

#include "Inputs/twin.hpp"

[[arx::opaque]] Int identity(Int x) { return x; }

[[arx::extract]] float behind_opaque(View<float, n> a, Fin<n> i) {
  // expected-error@+1 {{could not decide whether the index is in bounds}}
  return a(identity(i));
}

[[arx::extract]] float by_rounding(View<float, 2> a, float x) {
  // expected-error@+1 {{could not decide}}
  return x * x < 0 ? a(2) : 0;
}

[[arx::extract]] float weak_invariant(View<float, 100> a) {
  float total = 0;
  Int x = 1;
  for (Int i = 0; i < 4; ++i) {
    // expected-error@+1 {{could not decide}}
    total += a(x);
    x *= 3;
  }
  return total;
}

[[arx::extract]] float overlapping(View<float, n> a, View<Int, 1> at,
                                   Ref<Int, 1> out) {
  check(at(0) >= 0 && at(0) < a.size());
  out(0) = 0;
  // expected-error@+2 {{could not decide}}
  // expected-note@*:* {{a store to 'out' may change 'at'}}
  return a(at(0));
}

// CHECK: error: could not decide whether {{.*}} [arx-limit]
// CHECK: note: {{.*}}-fplugin-arg-arrextract-max-solver-work
[[arx::extract]] void cubes(Nat x, Nat y, Nat z) {
  expects(x > 0 && y > 0 && z > 0);
  // expected-error@+1 {{could not decide}}
  prove(x * x * x + y * y * y != z * z * z);
}
