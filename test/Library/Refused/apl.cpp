// What APL calls a length, rank or domain error is one error, at the user's
// line.
// RUN: %verify -ferror-limit=0 -Xclang -verify-ignore-unexpected=note %s

#include <arx/apl.hpp>

using namespace arx;
using namespace arx::apl;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Sizes<"s"> s;

[[arx::extract]] auto lengths(View<int, 4> a, View<int, 3> b) {
  // expected-error@+1 {{[arx-shape]}}
  return a + b;
}

[[arx::extract]] auto lanes(View<int, m, n> a, View<int, n> k) {
  // expected-error@+1 {{[arx-shape]}}
  return rotate(k, a);
}

[[arx::extract]] auto order(View<int, m, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return transpose(Vec(1, 1), a);
}

[[arx::extract]] auto columns(View<int, m, n> a, View<int, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return catenate(a, b);
}

[[arx::extract]] auto ranks(View<int, m, n, n> a, View<int, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return catenate(a, b);
}

[[arx::extract]] auto repeats(View<int, m> k, View<int, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return replicate(k, a);
}

[[arx::extract]] auto mask(View<bool, m> b, View<int, m, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return compress(b, a);
}

[[arx::extract]] auto absent(View<int, n> a) {
  // expected-error@+1 {{[arx-bounds]}}
  return a(index_of(a, 7));
}

[[arx::extract]] auto cells(View<int, m, n> a, View<int, m> b) {
  // expected-error@+1 {{[arx-shape]}}
  return index_of(a, b);
}

[[arx::extract]] auto no_neutral(View<int, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return reduce([](int x, int) { return x; }, a);
}

[[arx::extract]] auto window(View<int, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return reduce_window(2, plus, a);
}

[[arx::extract]] auto product_of(View<int, m, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return inner(plus, times, a, a);
}

[[arx::extract]] auto ragged(View<Nat, n> a) {
  // expected-error@+1 {{[arx-shape]}}
  return each([](Nat x) { return iota(x); }, a);
}

[[arx::extract]] auto frames(View<int, m, n> a, View<int, n> b) {
  // expected-error@+1 {{[arx-shape]}}
  return at_rank<1, 0>(times, a, b);
}
