// Functions that stay functions tell their arguments apart, and see each store,
// at any depth of calls.
// RUN: %compare-all %s

#include "kernel.hpp"

using Ints = Array<int, dyn>;

// Each level passes its own local beside that of the level before.
[[arx::opaque]] Int descend(Ints &fresh, const Ints &above, Nat depth) {
  fresh = Ints(depth + 1);
  if (depth == 0)
    return above.size();
  Ints own;
  const Int here = above.size();
  return here + 10 * (descend(own, fresh, depth - 1) % 1000);
}
[[arx::extract]] Int levels(Nat depth) {
  Ints first;
  return descend(first, Ints(7), depth);
}

// That `ping` assigns is not known until `pong` has been evaluated.
[[arx::opaque]] Int pong(Int &x, Int &y, const Vec<2> &v, Nat depth);
[[arx::opaque]] Int ping(Int &x, const Vec<2> &v, Nat depth) {
  Int y = 0;
  const Int seen = depth > 0 ? pong(x, y, v, depth - 1) : 0;
  x = 5;
  return seen;
}
[[arx::opaque]] Int pong(Int &x, Int &y, const Vec<2> &v, Nat depth) {
  ping(x, v, depth);
  const Int seen = v[0];
  y = 1;
  return seen;
}
[[arx::extract]] Int rally(Nat depth) {
  Vec<2> v(1, 2);
  return ping(v[0], v, depth);
}

[[arx::opaque]] void demand(bool fine) { check(fine); }
[[arx::opaque]] void renew_if(Ints &a, bool renews) {
  if (renews)
    a = a + 1;
}
[[arx::extract]] void then_call(Ints &a, bool renews) {
  renew_if(a, renews);
  demand(!a.empty());
}
[[arx::extract]] Int then_sum(Ints &a, bool renews) {
  renew_if(a, renews);
  return sum(a.size(), [&](Int i) { return check(a(i) > 0), a(i); });
}
[[arx::opaque]] void renew_and_call(Ints &a, bool renews) {
  if (renews)
    a = a + 1;
  demand(!a.empty());
}
[[arx::extract]] void then_store(Ints &a, bool renews) {
  renew_and_call(a, renews);
  for (int &x : a)
    x += 10;
  check(a.empty());
}

int main() {
  show("levels", levels(3));
  show("rally", rally(1));
  Ints a{1, 2};
  const int *const memory = a.data();
  then_call(a, false);
  show("kept", a.data() == memory, then_sum(a, false), a.data() == memory);
  show_outcome("kept", [&] { then_store(a, false); });
  show("stored", a.data() == memory, a);
  show_outcome("renewed", [&] { then_store(a, true); });
  show("stored", a);
  then_call(a, true);
  show("renewed", then_sum(a, true), a);
}
