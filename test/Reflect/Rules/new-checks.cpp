// A rule may not bring a check that can fail into code that has none.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

#include <arx/arx.hpp>
using namespace arx;

int shifted(int x) {
  check(x >= 0); // expected-error {{the condition of 'check' may not hold}}
  return x >> 1;
}

[[arx::rewrite]] Rule on_the_right(int x) { return rule(x / 2, shifted(x)); }

int halved(int x) {
  check(x >= 0); // expected-error {{the condition of 'check' may not hold}}
  return x >> 1;
}

[[arx::rewrite]] Rule in_a_declaration(int x) {
  const int half = halved(x);
  return rule(x / 4, half >> 1);
}

[[arx::rewrite]] Rule with_a_condition(int x) {
  expects(x >= 0);
  return rule(x / 8, shifted(x) >> 2);
}
