// `report` says what was proved, and where each remaining test runs.
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report \
// RUN:   -fplugin-arg-arrextract-stop-after=prove -fno-caret-diagnostics %s \
// RUN:   2>&1 | FileCheck %s

#include "Inputs/twin.hpp"

// CHECK: remark: proved the rule 'add_zero'
[[arx::rewrite]] Rule add_zero(Int x) { return rule(x + 0, x); }

// CHECK: remark: proved 'lookup': {{[0-9]+}} bounds conditions and termination
[[arx::extract]] float lookup(View<float, n> a, View<Int, k> at, Int first) {
  // CHECK: [[@LINE+1]]:{{.*}} remark: checked at entry: first >= 0
  expects(first >= 0);
  // CHECK: [[@LINE+1]]:{{.*}} remark: checked at run time: first < n
  check(first < a.size());
  float total = a(first);
  for (const Int i : at) {
    // CHECK: [[@LINE+1]]:{{.*}} remark: checked at run time, in a loop: i >= 0
    check(i >= 0 && i < a.size());
    total += a(i);
  }
  return total;
}
