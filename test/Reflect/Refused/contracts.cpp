// Preconditions stand at the top and are proved by callers; each path returns.
// RUN: %verify -Xclang -verify-ignore-unexpected=note -Wno-return-type %s

// clang-format off
#include "kernel.hpp"

float first(View<float, n> a) {
  expects(a.size() > 0);
  return a(0);
}
[[arx::opaque]] Int some_index(View<float, n> a) {
  expects(a.size() > 1);
  return 0;
}

[[arx::extract]] float unmet(View<float, n> a) {
  return first(a); // expected-error {{the precondition of 'first' may not hold [arx-contract]}}
}
[[arx::extract]] Int unmet_opaque(View<float, n + 1> a) {
  return some_index(a); // expected-error {{the precondition of 'some_index' may not hold [arx-contract]}}
}
[[arx::extract]] float trusts_body(View<float, n + 2> a) {
  const Int i = some_index(a);
  return i < 0 ? 0 : a(i); // expected-error {{[arx-bounds]}}
}
[[arx::extract]] Int too_late(Int x) {
  if (x == 0)
    return 0;
  expects(x > 0); // expected-error {{'expects' must be at the top of the body}}
  return x;
}
[[arx::extract]] Int reached(Fin<3> x) {
  return x < 2 ? Int(x) : absurd(); // expected-error {{'absurd' may be reached [arx-contract]}}
}
[[arx::extract]] Int falls_off(Int x) {
  if (x > 0)
    return 1;
} // expected-error {{the end of 'falls_off' may be reached with no result}}
[[arx::extract]] int past_table(Fin<4> i) {
  constexpr int table[] = {1, 2, 3};
  return table[i]; // expected-error {{index may be out of bounds on axis 0 of 'table' [arx-bounds]}}
}
[[arx::extract]] int past_std_array(std::array<int, 3> table, Fin<4> i) {
  return table[i]; // expected-error {{index may be out of bounds on axis 0 of 'table' [arx-bounds]}}
}
[[arx::extract]] Int past_rank(View<float, s> a) {
  return a.extent(0); // expected-error {{the axis may not be below the rank [arx-shape]}}
}
[[arx::extract]] float unused_access(View<float, n> a) {
  const auto all = imap(a.size(), [&](Int i) { return a(i + 1); }); // expected-error {{[arx-bounds]}}
  return static_cast<float>(all.size());
}
