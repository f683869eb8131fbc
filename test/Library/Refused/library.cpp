// Each misuse of a library function is one error, at the user's line.
// RUN: %verify -ferror-limit=0 -Xclang -verify-ignore-unexpected=note %s

#include <arx/arx.hpp>

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Sizes<"s"> s;

[[arx::extract]] auto add(View<float, m> a, View<float, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return a + b;
}

[[arx::extract]] auto add_ranks(View<float, s> a, View<float, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return a + b;
}

[[arx::extract]] auto choose(View<bool, n> c, View<int, n + 1> a) {
  // expected-error@+1 {{[arx-shape]}}
  return where(c, a, 0);
}

[[arx::extract]] auto update(Ref<float, n> r, View<float, m> a) {
  // expected-error@+1 {{[arx-shape]}}
  return sum(r += a);
}

[[arx::extract]] auto quotient(View<Int, n> a, View<Nat, n> b) {
  // expected-error@+1 {{[arx-division]}}
  return a / b;
}

[[arx::extract]] auto dot_lengths(View<float, m> a, View<float, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return dot(a, b);
}

[[arx::extract]] auto negative(View<float, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return iota(a.size() - 1);
}

[[arx::extract]] auto six_to_two(View<float, 2, 3> a) {
  // expected-error@+1 {{[arx-shape]}}
  return reshape(2, a);
}

[[arx::extract]] auto halves(View<float, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return reshape(2, a.size() / 2, a);
}

[[arx::extract]] auto take_more(View<float, n> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return take(a.size() + 1, a);
}

[[arx::extract]] auto drop_first(View<float, n> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return drop(1, a);
}

[[arx::extract]] auto drop_corner(View<float, m + 1, n> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return drop(Vec(1, 1), a);
}

[[arx::extract]] auto take_scalar(View<float, s> a) {
  // expected-error@+1 {{[arx-shape]}}
  return take(0, a);
}

[[arx::extract]] auto take_axes(View<float, s> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return take(1, a.shape());
}

[[arx::extract]] auto join_rows(View<float, m, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return concat(a, transpose(a));
}

[[arx::extract]] auto no_axis(View<float, m, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return sum(a, along(2));
}

[[arx::extract]] auto any_axis(View<float, m, n> a, Nat k) {
  // expected-error@+1 {{[arx-shape]}}
  return reverse(a, along(k));
}

[[arx::extract]] auto peak(View<float, n> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return a(argmax(a));
}

[[arx::extract]] auto mask(View<bool, m> keep, View<float, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return filter(keep, a);
}

[[arx::extract]] auto shorter(View<float, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return a + filter(a > 0, a);
}
