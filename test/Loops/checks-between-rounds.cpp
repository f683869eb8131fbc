// A loop whose round relies on the check of the round before runs in order,
// though it writes nothing.
// RUN: %compare-all %s -fplugin-arg-arrextract-audit
// RUN: %compare %s -fplugin-arg-arrextract-shrink=256

#include "Inputs/guarded.hpp"

using harness::show_outcome;

[[arx::extract]] Int total(View<Int, n + 1> by) {
  expects(by(0) > 0);
  Int all = 0;
  for (Int i = 0; i + 1 < by.size(); ++i) {
    invariant(by(i) > 0);
    all ^= 1000 / by(i);
    check(by(i + 1) > 0);
  }
  return all;
}

[[arx::extract]] void all_small(View<Int, n + 1> by) {
  expects(by(0) > 0);
  for (Int i = 0; i + 1 < by.size(); ++i) {
    invariant(by(i) > 0);
    check(1000 / by(i) < 2000);
    check(by(i + 1) > 0);
  }
}

int main() {
  auto by = sample_in(1, 50, 300);
  for (Int fifth : {7, 0}) {
    by(5) = fifth;
    show_outcome("total", [&] { show("total", total(by)); });
    show_outcome("all_small", [&] { all_small(by); });
  }
}
