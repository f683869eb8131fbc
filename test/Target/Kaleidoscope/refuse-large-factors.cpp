// A factor of 2^112 in a sum is an error, and one of 2^111 is not.
// RUN: %emit_kal %s -c -Xclang -verify -Xclang -verify-ignore-unexpected=note

#include "Inputs/calls.hpp"

template <int Times> Int doubled(Int x) {
  if constexpr (Times == 0)
    return x;
  else
    // expected-error@+1 {{this sum has too large a factor for Kaleidoscope}}
    return doubled<Times - 1>(x + x);
}

[[arx::extract]] bool within(Nat a, Nat b) { return doubled<111>(a - b) < 1; }

[[arx::extract]] bool beyond(Nat a, Nat b) { return doubled<112>(a - b) < 1; }
