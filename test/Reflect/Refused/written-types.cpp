// Every type that the source spells is proved, wherever it stands.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

template <auto Rows, auto Cols> using Matrix = View<float, Rows, Cols>;
float trace(Matrix<n, n> a) { return sum(a); }

[[arx::extract]] float argument(View<float, m, n> a) {
  return trace(a); // expected-error {{axis 1 of 'a' of 'trace' may not be 'n' [arx-shape]}}
}
[[arx::extract]] Array<float, n + 1> result(View<float, n> a) {
  return a; // expected-error {{axis 0 of the result may not be 'n + 1' [arx-shape]}}
}
[[arx::extract]] float local(View<float, m> a, View<float, n> b) {
  const Array<float, m> c = b; // expected-error {{axis 0 of 'c' may not be 'm' [arx-shape]}}
  return sum(c) + sum(a);
}
[[arx::extract]] float reassigned(View<float, n + 1> a) {
  Array<float, n + 1> c = a;
  c = drop(1, c); // expected-error {{axis 0 of 'c' may not be 'n + 1' [arx-shape]}}
  return sum(c);
}
[[arx::extract]] Int stepped(View<float, n + 1> a) {
  Fin<n + 1> i = 0;
  ++i; // expected-error {{'i' may not be a 'Fin<n + 1>' [arx-bounds]}}
  return i + a.size();
}
[[arx::extract]] void stored(Ref<Fin<n>, n> next) {
  for (Int i = 0; i < next.size(); ++i)
    next(i) = i + 1; // expected-error {{the stored value may not be a 'Fin<n>' [arx-bounds]}}
}
[[arx::extract]] void stored_as_integers(Ref<Fin<n>, n + 1> next) {
  const Ref<Int, dyn> plain = next;
  plain(0) = -1; // expected-error {{the stored value may not be a 'Fin<n>' [arx-bounds]}}
}
[[arx::opaque]] void scramble(Ref<Int, n> a) { a = -1; }
[[arx::extract]] void stored_by_callee(Ref<Fin<n>, n> next) {
  scramble(next); // expected-error {{may store any integer in an array of 'Fin<n>'}}
}
[[arx::extract]] Array<Fin<n>, n> elements(Is<n> size) {
  return iota(size) + 1; // expected-error {{an element of the result may not be a 'Fin<n>' [arx-bounds]}}
}
[[arx::extract]] std::tuple<float, Fin<n>> in_tuple(View<float, n> a) {
  return {0, a.size() - 1}; // expected-error {{may not be a 'Fin<n>' [arx-bounds]}}
}
[[arx::extract]] float in_lambda(View<float, n> a) {
  return sum(a.size() + 1, [](Fin<n>) { return 1.0F; }); // expected-error {{may not be a 'Fin<n>' [arx-bounds]}}
}

// expected-error@+1 {{the arguments do not determine the size 'm' in 'm * n'}}
[[arx::extract]] float product_only(View<float, m * n> a) { return sum(a); }
// expected-error@+1 {{the arguments do not determine the size 'n' in 'n'}}
[[arx::extract]] Int bound_only(Fin<n> i) { return i; }
// expected-error@+1 {{the arguments do not determine the size 's'}}
[[arx::extract]] float two_runs(View<float, s, t> a) { return sum(a); }

[[arx::extract]] Array<float, dyn, dyn> ragged(View<float, n> a) {
  return imap(a.size(), [&](Int i) { return take(i, a); }); // expected-error {{shapes of the arrays in an 'imap' may differ on axis 0 [arx-shape]}}
}

template <class T> Fin<n> last(View<T, n> a) {
  return a.size() - 1; // expected-error {{the result may not be a 'Fin<n>' [arx-bounds]}}
}
[[arx::extract]] Int in_template(View<float, n> a) { return last<float>(a); }
[[arx::extract]] float never_set(View<float, n> a) {
  Fin<n> i;
  for (Int j = 0; j < a.size(); ++j)
    i = j;
  return a(i); // expected-error {{[arx-bounds]}}
}
