// Each instance of a rule's template is a rule, and a template with none gets a
// warning.
// RUN: %verify %s -Xclang -verify-ignore-unexpected=note

#include <arx/arx.hpp>

using namespace arx;

// expected-warning@+1 {{only for the types that it is instantiated with}}
template <class T> [[arx::rewrite]] Rule idle(T x) { return rule(x * 1, x); }

// It is true of unsigned, and false of the float -0.
template <class T> [[arx::rewrite]] Rule plus_zero(T x) {
  return rule(x + 0, x); // expected-error {{[arx-rewrite]}}
}
template Rule plus_zero(unsigned);
template Rule plus_zero(float);
