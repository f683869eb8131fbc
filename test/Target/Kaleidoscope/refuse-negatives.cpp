// What may leave the natural numbers is an error, and its guarded twin is not.
// RUN: %emit_kal %s -c -Xclang -verify -Xclang -verify-ignore-unexpected=note

#include "Inputs/calls.hpp"

[[arx::extract]] Int difference(Nat a, Nat b) {
  // expected-error@+1 {{'a - b' may go below zero, and Kaleidoscope has only natural numbers}}
  return a - b;
}

[[arx::extract]] Int expected_difference(Nat a, Nat b) {
  expects(b <= a);
  return a - b;
}

[[arx::extract]] Int off_by_one(Nat a) {
  if (a == 0)
    return 0;
  // expected-error@+1 {{'a - 2' may go below zero}}
  return (a - 2) / 3;
}

[[arx::extract]] Int exact(Nat a) { return a == 0 ? 0 : (a - 1) / 3; }

[[arx::extract]] unsigned wraps(unsigned a, unsigned b) {
  // expected-error@+1 {{'a - b' may go below zero}}
  return a - b;
}

// expected-error@+1 {{-1 is below zero}}
[[arx::extract]] Int sentinel(Nat a) { return a > 3 ? -1 : 1; }

[[arx::extract]] int narrow(Nat a) {
  // expected-error@+1 {{converting 'a' may give a negative number}}
  return static_cast<int>(a);
}

[[arx::extract]] int digit(Nat a) { return static_cast<int>(a % 10); }

[[arx::extract]] Int bits(Nat a, Nat b) {
  // expected-error@+1 {{Kaleidoscope has no operations on bits}}
  return a ^ b;
}
