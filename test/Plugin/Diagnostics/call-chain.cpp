// An error in a helper is shown once for each chain of calls that leads to it.
// RUN: %verify %s

#include <arx/arx.hpp>

using namespace arx;

// expected-error@+2 2 {{[arx-division]}}
// expected-note@*:* 3 {{needs}}
Int quotient(Int x, Nat y) { return x / y; }

// expected-note@+1 2 {{in 'quotient', called here}}
Int inverse(Nat y) { return quotient(1, y); }

// expected-note@+1 {{in 'inverse', called here}}
[[arx::extract]] Int first(Nat y) { return inverse(y); }

// expected-note@+1 {{in 'inverse', called here}}
[[arx::extract]] Int second(Nat y) { return inverse(y); }

// The same fault in two instances, and in their caller, is shown once.
template <class T> [[arx::extract]] Int generic(T /*unused*/, Nat y) {
  return 1 / y; // expected-error {{[arx-division]}}
}
[[arx::extract]] Int caller(Nat y) { return generic(1, y) + generic(1.0, y); }
