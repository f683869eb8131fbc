// An error in a helper is shown with the calls that lead to it, and only once.
// RUN: %verify %s

#include <arx/arx.hpp>

using namespace arx;

// expected-error@+2 {{[arx-division]}}
// expected-note@*:* {{needs}}
Int quotient(Int x, Nat y) { return x / y; }

// expected-note@+1 {{in 'quotient', called here}}
Int inverse(Nat y) { return quotient(1, y); }

// expected-note@+1 {{in 'inverse', called here}}
[[arx::extract]] Int kernel(Nat y) { return inverse(y); }

// The same fault in two instances, and again in their caller.
int counter;
template <class T> [[arx::extract]] int generic(T /*unused*/) {
  return counter; // expected-error {{[arx-unsupported]}}
}
[[arx::extract]] int caller() { return generic(1) ^ generic(1.0); }
