// Nothing may be changed from within an imap, and a view may not outlast a
// change to its array that the reference build would let it see.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::extract]] Array<Int, n> counts(View<float, n> a) {
  Int calls = 0;
  return imap(a.size(), [&](Int) { return ++calls; }); // expected-error {{a change to 'calls' from within an 'imap'}}
}

[[arx::extract]] float stores(Ref<float, n> a) {
  return sum(a.size(), [&](Int i) { return a(i) = 0; }); // expected-error {{a store to 'a' from within a reduction}}
}

[[arx::opaque]] float clear(Ref<float, n> a) { return a = 0, 1; }
[[arx::extract]] Array<float, n> stores_in_callee(Ref<float, n> a) {
  return imap(a.size(), [&](Int) { return clear(a); }); // expected-error {{a store to 'a' from within an 'imap'}}
}

[[arx::extract]] float stale(View<float, n + 1> a, bool again) {
  Array<float, dyn> x = a;
  const View<float, dyn> seen = x;
  if (again)
    x = -a;
  x(0) = 1;
  return seen(0); // expected-error {{may have been assigned to since it was taken}}
}

[[arx::extract]] float moved_either_way(View<float, n + 1> a, bool first) {
  Array<float, dyn> x = a, y = a, z = a;
  const View<float, dyn> seen = x;
  if (first)
    y = std::move(x);
  else
    z = std::move(x);
  y(0) = 1;
  return seen(0); // expected-error {{may have been assigned to since it was taken}}
}

[[arx::opaque]] void grow_if(Array<float, dyn> &a, bool grow) {
  if (grow)
    a = concat(a, 0);
}
[[arx::extract]] float stale_after_call(View<float, n> a, bool grow) {
  Array<float, dyn> x = a;
  const View<float, dyn> seen = x;
  grow_if(x, grow);
  x += 1;
  return sum(seen); // expected-error {{may have been assigned to since it was taken}}
}

[[arx::extract]] float moving_view(View<float, m, n> a, View<float, n> b) {
  for (Int i = 0; i < a.extent(0); ++i) // expected-error {{a loop that changes or returns a view}}
    b = a(i);
  return sum(b);
}

[[arx::extract]] void through_const(View<float, n + 1> a) {
  const_cast<float &>(a(0)) = 1; // expected-error {{a store to 'a', which is read-only}}
}

[[arx::extract]] void through_const(const float &x) {
  const_cast<float &>(x) = 1; // expected-error {{an assignment to 'x', which is const}}
}

struct Lane {
  Ref<float, n> cells;
};
[[arx::extract]] void swap_lanes(Lane a, Lane b) {
  std::swap(a, b); // expected-error {{'std::swap' of a class that holds a Ref}}
}

struct Road {
  std::pair<int, Lane> lane;
};
[[arx::extract]] void swap_roads(std::pair<Road, int> a, std::pair<Road, int> b) {
  std::swap(a, b); // expected-error {{'std::swap' of a class that holds a Ref}}
}

struct Sight {
  View<float, n> cells;
};
[[arx::extract]] void swap_parts(Lane a, Lane b, Sight c, Sight d) {
  std::swap(a.cells, b.cells);
  std::swap(c, d);
}
