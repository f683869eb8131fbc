// An array, a float or several results is an error, and nothing is written.
// RUN: %emit_kal %s -c -Xclang -verify -Xclang -verify-ignore-unexpected=note
// RUN: not ls %t/refuse-types.kal

#include "Inputs/calls.hpp"

// expected-error@+1 {{'a' is an array, and Kaleidoscope has only natural numbers}}
[[arx::extract]] Int first(View<Int, 3> a) { return a(0); }

// expected-error@+1 {{the result of 'half' is a floating-point number}}
[[arx::extract]] double half(Nat x) { return double(x) / 2; }

[[arx::extract]] bool inside(Nat x) {
  // expected-error@+1 {{this value is a floating-point number}}
  return std::sqrt(double(x)) < 5;
}

// expected-error@+1 {{'both' returns several values}}
[[arx::extract]] std::pair<Int, Int> both(Nat x) { return {x, x + 1}; }
