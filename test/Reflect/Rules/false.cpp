// A rule that is false, undecided or ill-formed is an error.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::rewrite]] Rule off_by_one(Int x) {
  return rule(x + 1, x); // expected-error {{the two sides of rule 'off_by_one' may differ [arx-rewrite]}}
}
[[arx::rewrite]] Rule floats_are_not_reals(double x) {
  return rule(x + 0.0, x); // expected-error {{may differ [arx-rewrite]}}
}
[[arx::rewrite]] Rule no_side_condition(int x) {
  return rule(x / 2 * 2, x); // expected-error {{may differ [arx-rewrite]}}
}
[[arx::rewrite]] Rule wrong_shape(View<float, m, n> a) {
  return rule(transpose(a), a); // expected-error {{shapes of the two sides of rule 'wrong_shape' may differ}}
}
[[arx::rewrite]] Rule wrong_elements(View<float, n> a) {
  return rule(reverse(a), a); // expected-error {{may differ [arx-rewrite]}}
}
[[arx::rewrite]] Rule wrong_order(float (*f)(float), float (*g)(float), View<float, n> a) {
  return rule(map(f, map(g, a)), map([&](float x) { return g(f(x)); }, a)); // expected-error {{[arx-rewrite]}}
}
[[arx::rewrite]] Rule undecided(double x) {
  return rule(std::log(std::exp(x)), x); // expected-error {{could not decide}}
}
[[arx::rewrite]] Rule wrong_type(int x) {
  return rule(x * 5, 5L * x); // expected-error {{must be numbers of one type}}
}
// expected-error@+1 {{a rule is a free function whose body}}
[[arx::rewrite]] Rule branches(Int x) {
  if (x > 0)
    return rule(x / x, Int{1});
  return {};
}
[[arx::rewrite]] Rule unbound(unsigned x, unsigned y) {
  return rule(x * 1, x + y - y); // expected-warning {{can never fire: its left side does not give a value to 'y'}}
}
