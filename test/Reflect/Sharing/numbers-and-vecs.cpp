// A number or Vec that comes by reference sees each store to its memory, by
// whatever path it is reached.
// RUN: %compare-all %s

#include "kernel.hpp"

[[arx::extract]] void divide_all(Ref<double, n> a, const double &by) {
  const auto from = [&](auto self, Nat i) -> void {
    if (i >= a.size())
      return;
    a(i) /= by;
    self(self, i + 1);
  };
  from(from, 0);
}

template <class F> [[arx::opaque]] void fill_with(Ref<float, n> a, F f) {
  for (float &x : a)
    x = f();
}
[[arx::extract]] void from_first(Ref<float, n + 1> a) {
  const float &first = a(0);
  fill_with(a, [&first] { return first + 1; });
}
[[arx::extract]] void from_other(Ref<float, n> a, View<float, m + 1> b) {
  const float &first = b(0);
  fill_with(a, [&first] { return first + 1; });
}

[[arx::extract]] Int component(Int &x, const Vec<3> &v) {
  const Int before = v[2];
  x = 7;
  return 100 * before + v[2];
}
[[arx::extract]] Int any_length(Int &x, const Vec<dyn> &v) {
  expects(v.size() > 0);
  x = 6;
  return v[0];
}
[[arx::extract]] void add_all(Ref<Int, n> a, const Int &by) {
  const auto below = [&](auto self, Nat i) -> void {
    if (i == 0 || i > a.size())
      return;
    a(i - 1) += by;
    self(self, i - 1);
  };
  below(below, a.size());
}
[[arx::extract]] Int by_ref(Ref<Int, n> a, const Vec<2> &v) {
  a = 4;
  return v[1];
}
[[arx::extract]] unsigned signs(int &x, const unsigned &y) {
  x = 9;
  return y;
}
[[arx::extract]] int bytes(Ref<unsigned char, n> a, const int &y) {
  a = 1;
  return y;
}

struct Gain {
  float by;
};
[[arx::extract]] void amplify(Ref<float, n> a, const Gain &gain) {
  for (float &x : a)
    x *= gain.by;
}

[[arx::opaque]] Int set_then_read(Int &x, const Vec<2> &v) {
  x = 5;
  return v[0] + 10 * v[1];
}
[[arx::extract]] Int own_component(Int start) {
  Vec<2> v(start, 2);
  const Int seen = set_then_read(v[1], v);
  return seen + 100 * v[1];
}

// The proof needs this only after the store.
[[arx::extract]] Int tested(const Vec<2> &v, View<Int, n> table, Int &x) {
  x = 1;
  return 0 <= v[0] && v[0] < table.size() ? table(v[0]) : -1;
}

// Only a check ties this to the index.
struct Limit {
  Int below;
};
[[arx::extract]] void checked(const Limit &limit, Ref<Int, n + 1> a, Nat i) {
  expects(limit.below <= a.size());
  a(0) = 1;
  check(i < limit.below);
  a(i) = 2;
}

// This is read before anything is stored.
[[arx::extract]] void look_up(Int &x, const Ix<n> &at, View<Int, n> table) {
  x = table(at);
}

int main() {
  Array<double, dyn> wide{3, 6, 12};
  divide_all(wide, wide(0));
  Array<float, dyn> a{1, 2, 3};
  from_first(a);
  show("closures", wide, a);
  from_other(a, a);
  show("another argument", a);

  Vec<3> v(1, 2, 3);
  Vec<2> w(1, 2);
  int word = 1;
  show("component", component(v[2], v), by_ref({&w[0], 2}, w));
  Vec<dyn> any(1, 2);
  Array<Int, dyn> whole{1, 2, 3};
  add_all(whole, whole(2));
  checked({2}, whole, 1);
  show("integers", any_length(any[0], any), whole);
  show("signs", signs(word, reinterpret_cast<unsigned &>(word)));
  show("bytes", bytes({reinterpret_cast<unsigned char *>(&word), 4}, word));
  Gain gain{3};
  amplify({&gain.by, 1}, gain);
  amplify(a, gain);
  show("member", gain.by, a, own_component(1));
  Ix<n> at(1);
  look_up(at[0], at, Array<Int, dyn>{5, 0});
  show("early", at[0]);
  show("late", tested(w, whole, w[0]));
}
