// A SaC program with operators of its own can `use` a module, and is stopped
// even where sac2c knows the shapes.
// REQUIRES: sac2c
// RUN: %emit_sac %s
// RUN: cd %t && sac2c -v0 -Xtc -O0 -linksetsize 0 run-caller.sac
// RUN: sac2c -v0 %S/Inputs/caller.sac -o good && ./good
// RUN: sac2c -v0 -DBAD_SHAPE %S/Inputs/caller.sac -o bad
// RUN: not ./bad 2>&1 | FileCheck %s

// CHECK: run_caller::matmul_needs_b_extent_0_eq_k

#include "Inputs/prelude.hpp"

[[arx::extract]] Array<float, m, n> matmul(View<float, m, k> a,
                                           View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// For an empty array, neither the division nor the selection may be evaluated.
[[arx::extract]] Array<float, n> turn(View<float, n> a, Nat by) {
  return imap(a.size(),
              [&](Int i) { return a((i + by % a.size()) % a.size()) * a(0); });
}

[[arx::extract]] Nat gcd(Nat x, Nat y) { return y == 0 ? x : gcd(y, x % y); }
