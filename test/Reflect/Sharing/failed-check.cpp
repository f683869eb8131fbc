// After a failed check, the caller's Arrays are as they were at that check.
// RUN: %compare-all %s
// RUN: %if !sanitized-plugin %{ %compare %s -O0 -fsanitize=address %}

#include "kernel.hpp"

using Ints = Array<int, dyn>;

[[arx::extract]] void at_top(Ints &a, int &count, bool fine) {
  a = Ints(4);
  a(1) = 6;
  count = 3;
  check(fine);
  a(2) = 1;
}
[[arx::extract]] void in_loop(Ints &a, View<int, n> from) {
  for (const int x : from) {
    check(x > 0);
    a = concat(a, x);
  }
}
[[arx::extract]] Int in_sum(Array<int, s> &a, View<int, n> from) {
  a = a + 1;
  return sum(from.size(), [&](Int i) { return check(from(i) > 0), from(i); });
}
[[arx::opaque]] void demand(bool fine) { check(fine); }
[[arx::opaque]] void renew(Ints &a, bool fine) {
  a = concat(a, 9);
  check(fine);
}
[[arx::extract]] void in_callee(Ints &a, Int stage) {
  Ints own(1);
  renew(own, stage != 0);
  a = concat(a, own);
  demand(stage != 1);
  renew(a, stage != 2);
}
[[arx::extract]] void emptied(Ints &a, bool fine) {
  Ints taken = std::move(a);
  check(fine);
  a = std::move(taken);
}
[[arx::extract]] void after_branch(Ints &a, bool renews, bool fine) {
  if (renews)
    a = a + 1;
  for (int &x : a)
    x += 7;
  check(fine);
}
[[arx::extract]] void after_loop(Array<int, s> &a, Nat passes, bool fine) {
  for (Int pass = 0; pass < passes; ++pass)
    a = a + 1;
  for (int &x : a)
    x += 7;
  demand(fine);
}
[[arx::extract]] void swapped(Ints &a, Ints &b, bool fine) {
  std::swap(a, b);
  check(fine);
}

[[arx::opaque]] void mark(Ints &a, bool fine) {
  for (int &x : a)
    x += 100;
  check(fine);
}
[[arx::opaque]] void renew_and_mark(Ints &a, bool fine) {
  a = concat(a, 5);
  mark(a, fine);
}
[[arx::opaque]] void demand_early(bool fine) {
  const bool tested = (check(fine), fine);
  expects(tested == fine);
}
[[arx::extract]] void callee_stores(Ints &a, Ints &b, bool renews, Int stage) {
  if (renews)
    a = Ints{7, 8, 9};
  mark(a, stage != 0);
  b = a + 1;
  renew_and_mark(a, stage != 1);
  mark(b, stage != 2);
  b = concat(b, 1);
  demand_early(stage != 3);
  b = concat(b, 2);
  check(stage != 4);
}

int main() {
  for (Int stage = 0; stage < 6; ++stage)
    for (const bool renews : {false, true}) {
      Ints a{1, 2};
      Ints b{3};
      show_outcome("stores", [&] { callee_stores(a, b, renews, stage); });
      show("stores", a, b);
      show_outcome("one array", [&] { callee_stores(a, a, renews, stage); });
      show("one array", a);
    }
  for (const bool fine : {false, true}) {
    Ints a{1, 2};
    int count = 0;
    const Ints from{4, 5, fine, 6};
    show_outcome("top", [&] { at_top(a, count, fine); });
    show("top", a, count);
    show_outcome("loop", [&] { in_loop(a, from); });
    show("loop", a);
    Array<int, s> any = sample<int>(2, 2);
    show_outcome("sum", [&] { in_sum(any, from); });
    show("sum", any);
    for (const bool renews : {false, true}) {
      show_outcome("branch", [&] { after_branch(a, renews, fine); });
      show_outcome("passes", [&] { after_loop(any, renews, fine); });
      show("stored", a, any);
    }
    Ints b{3};
    show_outcome("swapped", [&] { swapped(a, b, fine); });
    show_outcome("with itself", [&] { swapped(a, a, fine); });
    show("swapped", a, b);
    show_outcome("moved", [&] { emptied(a, fine); });
    show("moved", a);
  }
  for (Int stage = 0; stage < 4; ++stage) {
    Ints a{1};
    show_outcome("callee", [&] { in_callee(a, stage); });
    show("callee", a);
  }
}
