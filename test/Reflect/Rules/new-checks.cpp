// A rule may not bring a check that can fail into code that would not fail.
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

int above(int least, int x) {
  check(x > least);
  return x;
}

int positive(int x) {
  check(x > 0); // expected-error {{the condition of 'check' may not hold}}
  return x;
}

[[arx::rewrite]] Rule from_weaker(int x) {
  return rule(above(-5, x), positive(x));
}

[[arx::rewrite]] Rule from_stronger(int x) {
  return rule(above(5, x), positive(x));
}

[[arx::opaque]] int tested(int x) { return above(0, x); }
[[arx::opaque]] int forwarded(int x) { return tested(x); }
[[arx::opaque]] int untested(int x) { return x; }

[[arx::rewrite]] Rule through_a_call(int x) {
  // expected-error@+1 {{adds a call to 'forwarded', which may fail a check}}
  return rule(x ^ x, (forwarded(x), 0));
}

[[arx::rewrite]] Rule on_another_argument(int x, int y) {
  // expected-error@+1 {{adds a call to 'tested', which may fail a check}}
  return rule(tested(x) & 0 & y, tested(y) & 0);
}

[[arx::rewrite]] Rule the_same_call(int x) {
  return rule(tested(x) * 0, (tested(x), untested(x), 0));
}
