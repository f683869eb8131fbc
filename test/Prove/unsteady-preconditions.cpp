// A callee tests a precondition that it may compute differently from its
// caller, and takes any other on trust.
// RUN: %compare-all %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

/// Not associative, so its value depends on the length of the vectors.
Int alternating(View<Int, dyn> a) {
  return reduce([](Int x, Int y) { return y - x; }, Int{0}, a);
}

[[arx::opaque]] int unsteady(View<Int, m> digits, View<int, n> table) {
  const Int at = alternating(digits);
  // CHECK: [[@LINE+1]]:{{.*}} checked at run time: at >= 0
  expects(0 <= at && at < table.size());
  return table(at);
}

[[arx::opaque]] int steady(View<Int, m> digits, View<int, n> table) {
  const Int at = sum(digits);
  // CHECK-NOT: [[@LINE+1]]:{{.*}} checked at run time
  expects(0 <= at && at < table.size());
  return table(at);
}

[[arx::extract]] int both(View<Int, 5> digits, View<int, n> table) {
  const Int at = alternating(digits), total = sum(digits);
  check(0 <= at && at < table.size() && 0 <= total && total < table.size());
  return unsteady(digits, table) + steady(digits, table);
}

int main() {
  // The table is the middle of an array whose other elements must not be read.
  Array<int, dyn> memory(64);
  const Ref<int, dyn> table(&memory(30), 3);
  table = 1;
  for (Int place = 0; place < 5; ++place) {
    Array<Int, 5> digits;
    digits(place) = 2;
    int got = 2;
    try {
      got = both(digits, table);
    } catch (const contract_error &) {
      got = 2;
    }
    show("got", got);
  }
}
