// A reference to a component is used only while its Vec is long enough.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

#include <arx/arx.hpp>

using namespace arx;
constexpr Sizes<"s"> s;

[[arx::extract]] Int reads(View<int, s> a) {
  expects(a.rank() >= 3);
  Vec<dyn> v = a.shape();
  Int &third = v[2];
  v = take(1, a.shape());
  return third; // expected-error {{[arx-shape]}}
}

[[arx::extract]] Int writes(View<int, s> a) {
  expects(a.rank() >= 3);
  Vec<dyn> v = a.shape();
  Int &third = v[2];
  v = take(1, a.shape());
  third = 1; // expected-error {{[arx-shape]}}
  return v[0];
}

[[arx::extract]] Int still_there(View<int, s> a, bool flag) {
  expects(a.rank() >= 3);
  Vec<dyn> v = a.shape();
  Vec<dyn> w = take(2, a.shape());
  for (Int &extent : v)
    extent = 1;
  for (Int k = 0; k < v.size(); ++k)
    v[k] = 2;
  (flag ? v : w)[1] = 3;
  Int &first = v[0];
  v = take(1, a.shape());
  return first;
}
