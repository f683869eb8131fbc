// A call that the library takes away from a marked function gets a warning.
// RUN: %verify %s

#include <arx/arx.hpp>

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// expected-note@+1 {{write '::transpose' to call this one}}
[[arx::extract]] Array<float, n, m> transpose(View<float, m, n> a) {
  return arx::transpose(a);
}

[[arx::extract]] float in_marked_code(View<float, m, n> a) {
  return sum(transpose(a + a));
}

void ordinary(const Array<float, dyn, dyn> &a, const Array<int, dyn, dyn> &b) {
  // expected-warning@+1 {{this calls 'arx::transpose', not the marked function of that name}}
  transpose(a);
  ::transpose(a);
  arx::transpose(a);
  transpose({a.data(), 1, 1});
  transpose(b);
}
