// Neither side of a call assumes what the other has not proved.
// RUN: %verify -Xclang -verify-ignore-unexpected=note -Wno-uninitialized %s

// clang-format off
#include "kernel.hpp"

[[arx::extract]] Int result_name(View<float, m, n> a) {
  const auto make = [](auto self, Nat depth) -> Array<float, n> {
    if (depth == 0)
      return Array<float, dyn>(3); // expected-error {{axis 0 of the result may not be 'n'}}
    return self(self, depth - 1);
  };
  return make(make, 1).size();
}

[[arx::extract]] float one_past(View<float, n + 1> a) {
  const auto walk = [&](auto self, Fin<n + 1> i) -> float { // expected-error {{'i' may not be a 'Fin<n + 1>'}}
    return i == 0 ? a(i) : self(self, i - 1);
  };
  return walk(walk, a.size());
}

[[arx::extract]] Int constant(View<float, n> a) {
  constexpr auto same = [](Fin<n> i) { return i; }; // expected-error {{may not be a 'Fin<n>'}}
  return same(a.size());
}

struct Position {
  Fin<n> at;
};
[[arx::opaque]] float front(View<float, n> a, Position) { return a(0); }
[[arx::extract]] float unset_member(View<float, n> a) {
  Position unset;
  return front(a, unset); // expected-error {{may not be a 'Fin<n>'}}
}

[[arx::opaque]] Position somewhere(View<float, n>) {
  Position unset;
  return unset; // expected-error {{may not be a 'Fin<n>'}}
}
[[arx::extract]] float unset_result(View<float, n> a) { return somewhere(a), a(0); }

[[arx::opaque]] void past_end(View<float, n> a, Fin<n> &at) {
  at = a.size(); // expected-error {{may not be a 'Fin<n>'}}
}
[[arx::opaque]] void two_types(View<float, n> a, Fin<n> &at, Int &other) {
  at = 0;
  other = a.size();
}
[[arx::extract]] float out_of_range(View<float, n + 1> a) {
  Int i = 0;
  past_end(a, i);
  two_types(a, i, i);
  return a(i); // expected-error {{[arx-bounds]}}
}
