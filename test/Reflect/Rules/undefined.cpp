// A rule whose right side may be undefined fires only where it is proved not to
// be.
// RUN: %compare %s
// RUN: %arx -c -o %t.o -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: .* fired" | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

#include <climits>

unsigned shifted(unsigned x, unsigned by) { return by < 32 ? x << by : 0; }
int quotient(int x, int y) { return y == 0 ? 0 : static_cast<int>(Int{x} / y); }
unsigned same(unsigned x, unsigned /*by*/) { return x; }

[[arx::rewrite]] Rule plain_shift(unsigned x, unsigned by) {
  return rule(shifted(x, by), x << by);
}
[[arx::rewrite]] Rule plain_division(int x, int y) {
  expects(y != 0);
  return rule(quotient(x, y), x / y);
}
[[arx::rewrite]] Rule declares(unsigned x, unsigned by) {
  [[maybe_unused]] const unsigned bit = 1U << by;
  return rule(same(x, by), x);
}

[[arx::extract]] unsigned by_any(unsigned x, unsigned by) {
  return shifted(x, by) + same(x, by);
}
[[arx::extract]] int over_any(int x, int y) {
  expects(y != 0);
  return quotient(x, y);
}
[[arx::extract]] unsigned by_few(unsigned x, unsigned by) {
  expects(by < 8);
  // CHECK: :[[@LINE+1]]:{{.*}}remark: rewrite rule 'plain_shift' fired
  return shifted(x, by);
}

int main() {
  show("kept", by_any(1, 40), over_any(INT_MIN, -1));
  show("rewritten", by_few(3, 5));
}
