// A mark that cannot be honoured is an error, never ignored.
// RUN: %verify %s

#include <arx/arx.hpp>

// expected-error@+1 {{'arx::extract' cannot be put on anything but a function [arx-unsupported]}}
[[arx::extract]] int variable;

struct Object {
  // expected-error@+1 {{cannot be put on a constructor}}
  [[arx::extract]] Object() {}
  // expected-error@+1 {{'arx::opaque' cannot be put on a destructor}}
  [[arx::opaque]] ~Object() {}
};

// expected-error@+1 {{cannot be put on a lambda}}
const auto lambda = [] [[arx::extract]] (int x) { return x; };
// expected-warning@-1 {{C++23 extension}}

// expected-error@+1 {{cannot be put on a function with a '...' parameter}}
[[arx::extract]] int variadic(int x, ...) { return x; }

// expected-error@+1 {{'arx::extract' takes no arguments}}
[[arx::extract("sac")]] int with_argument(int x) { return x; }

#define KERNEL [[arx::opaque(1)]]
// expected-error@+1 {{'arx::opaque' takes no arguments}}
KERNEL int from_macro(int x) { return x; }

// expected-error@+1 {{this attribute is spelt 'arx::extract'}}
[[extract]] int unscoped(int x) { return x; }

// expected-warning@+1 {{unknown attribute 'arx::extrct' ignored}}
[[arx::extrct]] int misspelt(int x) { return x; }

void statement() {
  // expected-error@+1 {{cannot be applied to a statement}}
  [[arx::extract]] for (;;) {}
}
