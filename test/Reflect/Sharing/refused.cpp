// Writes that would be lost, or would break an element's type, are refused, and
// a view that outlives its array gets a warning.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::opaque]] void offset(View<Fin<n>, m> from, Ref<Int, m> to, Is<n>) { to = from + 100; }
[[arx::opaque]] void mirror(Ref<Fin<n>, m> a, Ref<Fin<n>, m> b, Is<n> size) { a = size - 1 - b; }
[[arx::opaque]] void bump(const Fin<n> &, Int &x, Is<n>) { x += 100; }
[[arx::extract]] void second_argument(Ref<Fin<n>, m + 1> at, Is<n> size) {
  mirror(at, at, size);
  offset(at, at, size); // expected-error {{'offset' may store any integer in an array of 'Fin<n>'}}
}
[[arx::extract]] void one_element(Ref<Fin<n>, m + 1> at, Is<n> size) {
  bump(at(0), at(0), size); // expected-error {{'bump' may store any integer in an array of 'Fin<n>'}}
}

template <class F> [[arx::opaque]] void clear_first(Ref<Int, n> a, F count) {
  for (Int i = 0; i < a.size() && i < count(); ++i)
    a(i) = 0;
}
[[arx::extract]] void steered(Ref<Int, n + 1> a) {
  const Int &count = a(0);
  clear_first(a, [&count] { return count; }); // expected-error {{'clear_first' may change 'count' through 'a'}}
}

struct Total {
  float value;
  [[arx::external]] float read() { return value + 1; }
  [[arx::external]] void add(float x) { value += x; } // expected-error {{'this', which an external function may not write}}
};
[[arx::external]] float reads(float &x, Array<float, 2> &a) { return x + a(0); }
[[arx::external]] float adds(Array<float, 2> &a) { float all = 0; for (const float x : a) all += x; return all; }
[[arx::external]] void clears(Array<float, 2> &a) { for (float &x : a) x = 0; } // expected-error {{'a', which an external function may not write}}
[[arx::extract]] float range_read(Array<float, 2> a) { return adds(a); }
[[arx::extract]] void range_written(Array<float, 2> a) { clears(a); }
[[arx::external]] void unseen(Vec<2> &v); // expected-error {{'v', which an external function may not write}}
[[arx::external]] void sets(Array<float, 2> &a) { a(0) = 1; } // expected-error {{'a', which an external function may not write}}
[[arx::extract]] float only_read(Total total, Array<float, 2> a) { return total.read() + reads(total.value, a); }
[[arx::extract]] void member(Total total) { total.add(1); }
[[arx::extract]] void declared(Vec<2> v) { unseen(v); }
[[arx::extract]] void element(Array<float, 2> a) { sets(a); }

[[arx::extract]] float after_assignment(View<float, n + 1> a) {
  Array<float, dyn> x = a;
  const float &first = x(0);
  x = -x;
  return first; // expected-warning {{is used after 'x' was assigned to or destroyed}}
}
[[arx::extract]] float after_scope(View<float, dyn> a, bool negate) {
  if (negate) {
    const Array<float, dyn> x = -a;
    a = x;
  }
  return sum(a); // expected-warning {{was assigned to or destroyed}}
}
[[arx::extract]] float after_move(View<float, n> a) {
  Array<float, dyn> x = a;
  const View<float, dyn> seen = x;
  const Array<float, dyn> y = std::move(x);
  x = -a;
  return sum(seen) + sum(y);
}
