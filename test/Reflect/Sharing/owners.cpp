// An Array stays where it is until it is assigned to, and one that is passed
// twice is one object.
// RUN: %compare-all %s
// RUN: %if !sanitized-plugin %{ %compare %s -O0 -fsanitize=address %}

#include "kernel.hpp"

using Floats = Array<float, dyn>;

[[arx::extract]] void reserve(Floats &a, Ref<float, n> view, Nat wanted) {
  if (a.size() < wanted)
    a = Floats(wanted);
  view = 7;
}
[[arx::extract]] float in_loop(Floats &a, View<float, n + 1> view, Nat times) {
  for (Int i = 0; i < times; ++i)
    a = concat(a, 1);
  for (float &x : a)
    x += 1;
  return view(0);
}
[[arx::opaque]] void grow_if(Floats &a, bool grow) {
  if (grow)
    a = concat(a, 2);
}
[[arx::extract]] float in_callee(Floats &a, View<float, n + 1> view,
                                 bool grow) {
  grow_if(a, grow);
  a += 1;
  return view(0);
}
[[arx::extract]] void never_assigned(Floats &a) {
  for (Int i = 0; i < a.size(); ++i) {
    if (false)
      a = Floats(1);
    a(i) += 3;
  }
}
[[arx::extract]] void maybe(Array<int, s> &a, bool negate) {
  if (negate)
    a = -a;
}

[[arx::extract]] void twice(Floats &out, const Floats &in) { out = in * 2; }
[[arx::extract]] float longer(Floats &out, const Floats &in) {
  out = concat(in, 5);
  return sum(in) + 100 * in.size();
}
[[arx::extract]] void both(Floats &a, Floats &b) {
  b = concat(a, 1);
  a = concat(b, 2);
}
[[arx::extract]] void exchange(Floats &a, Floats &b) { std::swap(a, b); }
[[arx::opaque]] Int lengthen(Floats &out, const Floats &in) {
  out = concat(in, 5);
  return in.size();
}
[[arx::extract]] Int passed_on(Floats &a, const Floats &b) {
  Floats x(2), y(4);
  const Int same = lengthen(x, x);
  const Int apart = lengthen(x, y);
  return same + 10 * apart + 100 * lengthen(a, b);
}

[[arx::extract]] float moved_in(Array<float, n + 1> own,
                                View<float, m + 1> view) {
  own(0) = 8;
  return view(0);
}

[[arx::extract]] void swap_rows(Ref<int, 2, n> a) {
  auto first = a(0), second = a(1);
  std::swap(first, second);
}
[[arx::extract]] void swap_strided(const StridedRef<int, n> a,
                                   const StridedRef<int, n> b) {
  using std::swap;
  swap(a, b);
}

int main() {
  for (const Int more : {0, 1}) {
    Floats a{1, 2}, other{3, 4};
    reserve(a, more ? other : a, 2 + more);
    show("branch", a, other);
    const float after_loop = in_loop(a, more ? other : a, more);
    show("loop", after_loop, a);
    const float after_call = in_callee(a, more ? other : a, more);
    never_assigned(a);
    show("call", after_call, a);
  }
  Array<int, s> kept = sample<int>(2, 3);
  const View<int, s> outlasts = kept;
  maybe(kept, false);
  show("kept", outlasts);
  maybe(kept, true);
  show("replaced", kept);

  for (const bool same : {false, true})
    for (const Int size : {0, 3}) {
      Floats a = sample(size), other = sample(size);
      Floats &b = same ? a : other;
      twice(a, b);
      const float total = longer(a, b);
      both(a, b);
      exchange(a, b);
      const Int sizes = passed_on(a, b);
      show("two references", total, sizes, a, b);
    }

  Floats given{1, 2};
  const View<float, dyn> seen = given;
  show("moved", moved_in(std::move(given), seen));

  Array<int, 2, 2> rows{{1, 2}, {3, 4}};
  swap_rows(rows);
  swap_strided({rows.data(), {2}, {2}}, {rows.data() + 1, {2}, {2}});
  const bool swapped = all(rows == Array<int, 2, 2>{{4, 3}, {2, 1}});
  return !swapped;
}
