// A path is given up only where it is proved not to go on.
// RUN: %verify -Xclang -verify-ignore-unexpected=note -Wno-invalid-noreturn -Wno-uninitialized %s

// clang-format off
#include "kernel.hpp"

[[noreturn]] inline void unless_positive(Int x) { check(x > 0); }
[[arx::extract]] int sometimes(View<int, n> a, Int x) {
  if (a.empty())
    unless_positive(x); // expected-error {{the [[noreturn]] function 'unless_positive' may return [arx-contract]}}
  return a(0);
}

[[noreturn, arx::opaque]] void apart() {} // expected-error {{function 'apart' may return}}
[[arx::extract]] void calls_apart() { apart(); }

[[noreturn]] inline Int quietly() {}
[[arx::extract]] Int in_expression(Int x) {
  return x > 0 ? x : quietly(); // expected-error {{function 'quietly' may return}}
}

[[noreturn]] constexpr int constant() { return 1; }
[[arx::extract]] int folded(View<int, n> a) {
  if (a.empty())
    constant(); // expected-error {{function 'constant' may return}}
  return a(0);
}

[[arx::extract]] Int after_absurd(Nat x) {
  if (x < 0)
    absurd();
  Int late;
  return late + x; // expected-error {{'late' may be read before it has a value}}
}

[[arx::extract]] Int other_case(Int x) {
  switch (x) {
  case 0:
    Int shared;
    shared = 1;
    return shared;
  default:
    return shared; // expected-error {{a read of 'shared' before it has a value}}
  }
}

[[arx::extract]] Int keeps_its_type(Int x) {
  switch (x) {
    Nat size;
  default:
    size = x; // expected-error {{'size' may not be a 'Nat'}}
    return size;
  }
}

struct Sink {
  [[noreturn]] Sink &operator=(const Sink &) = default;
};
[[arx::extract]] int trivial(View<int, n> a, Sink from) {
  Sink to;
  if (a.empty())
    to = from; // expected-error {{function 'operator=' may return}}
  return a(0);
}
