// A counter that may miss its bound, or move away from it, is refused.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

#include <arx/arx.hpp>

using namespace arx;

[[arx::extract]] float steps_over(Nat n, float x) {
  for (Int i = 0; i != n; i += 2) // expected-error {{[arx-termination]}}
    x *= x;
  return x;
}

[[arx::extract]] float starts_beyond(Int n, float x) {
  for (Int i = 0; i != n; ++i) // expected-error {{[arx-termination]}}
    x *= x;
  return x;
}

[[arx::extract]] float stands_still(Int n, Nat step, float x) {
  for (Int i = 0; i < n; i += step) // expected-error {{[arx-termination]}}
    x *= x;
  return x;
}

[[arx::extract]] float wraps_at_end(unsigned n, float x) {
  for (unsigned i = 0; i <= n; ++i) // expected-error {{[arx-termination]}}
    x *= x;
  return x;
}

[[arx::extract]] float too_narrow(Nat n, float x) {
  // NOLINTNEXTLINE(bugprone-too-small-loop-variable)
  for (std::uint8_t i = 0; i < n; ++i) // expected-error {{[arx-termination]}}
    x *= x;
  return x;
}
