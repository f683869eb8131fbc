// Signed arithmetic is checked where a proof or an index rests on it and it may
// wrap, and nowhere else.
// RUN: %arx -O2 -fplugin-arg-arrextract-report -fno-caret-diagnostics %s \
// RUN:   %link -o %t 2>&1 | FileCheck %s --implicit-check-not="at run time"
// RUN: %t | FileCheck %s --check-prefix=RUNS

#include "Inputs/twin.hpp"
#include "harness.hpp"

#include <limits>

[[arx::extract]] Int through_condition(View<Int, n> a, Nat i) {
  // CHECK: [[@LINE+1]]:{{.*}} checked at run time: i + 1 fits in Int
  return i + 1 < a.size() ? a(i) : -1;
}

[[arx::extract]] Int through_memory(View<Int, n> a, Nat i) {
  Array<Int, 1> cell(1);
  // CHECK: [[@LINE+1]]:{{.*}} checked at run time: i * 4 fits in Int
  cell(0) = i * 4;
  return cell(0) < a.size() ? a(i) : -1;
}

[[arx::extract]] Int through_invariant(View<Int, n> a, View<Int, k> b,
                                       Nat step) {
  Int far = 0;
  for (const Int x : b)
    if (x < 3)
      // CHECK: [[@LINE+1]]:{{.*}} checked at run time, in a loop: far + step
      far += step;
  return far < a.size() ? a(a.size() - 1) : -1;
}

[[arx::extract]] Int through_sum(View<Int, n> a, View<Nat, k> parts) {
  // CHECK: [[@LINE+1]]:{{.*}} checked at run time: {{.*}} >= 0
  const Int total = sum(parts);
  return total < a.size() ? a(total) : -1;
}

[[arx::extract]] Int data_only(View<Int, n> a, View<Int, n> b, Int scale) {
  Int best = 0;
  Int total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    total += a(i) * b(i);
    if (a(i) * scale > a(best) * scale + total)
      best = i;
  }
  return !a.empty() ? b(best) + total / a.size() : 0;
}

int main() {
  constexpr Int most = std::numeric_limits<Int>::max();
  const Array<Int, dyn> a = iota(8);
  Array<Nat, dyn> parts(2);
  parts(0) = 2;
  parts(1) = 3;
  // RUNS: small: 2 1 7 5 23
  harness::show("small", through_condition(a, 2), through_memory(a, 1),
                through_invariant(a, a, 2), through_sum(a, parts),
                data_only(a, a, 100));
  parts(0) = most;
  // RUNS-COUNT-4: huge: contract_error
  harness::show_outcome("huge", [&] { through_condition(a, most); });
  harness::show_outcome("huge", [&] { through_memory(a, Int{1} << 62); });
  harness::show_outcome("huge", [&] { through_invariant(a, a, most / 2); });
  harness::show_outcome("huge", [&] { through_sum(a, parts); });
}
