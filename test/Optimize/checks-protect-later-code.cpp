// Code that is safe only by the checks of an earlier loop, or of an earlier
// pass, never runs ahead of them.
// RUN: %compare-all %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

auto odd(View<int, dyn> a) {
  return imap(a.size(), [&](Int i) {
    check(a(i) % 2 != 0);
    return a(i) * 3;
  });
}

// CHECK: stored 'triple': later code is safe only once all its checks
[[arx::extract]] Array<Int, n> fused(View<int, n> a) {
  const auto triple = odd(a);
  const Int total = sum(90 % a);
  return triple + total;
}

[[arx::extract]] Array<int, n> same_loop(View<int, n> a) {
  const auto checked = odd(a);
  return imap(a.size(),
              [&](Int i) { return checked(i) + (90 / a(a.size() - 1 - i)); });
}

[[arx::extract]] int assigned(View<int, n + 1> a, Ref<int, n + 1> out) {
  const auto checked = odd(a);
  const int last = 90 / a(a.size() - 1);
  out = checked;
  return last;
}

[[arx::extract]] Array<double, m, n> sunk(View<Int, m> at, View<double, k> gain,
                                          View<double, m, n + 1> a) {
  const auto wave = imap(a.shape(), [&](Int i, Int j) {
    check(at(i) >= 0 && at(i) < gain.size());
    return std::sin(a(i, j));
  });
  const double top = sum(at.size(), [&](Int i) { return gain(at(i)); });
  return imap(a.extent(0), a.extent(1) - 1,
              [&](Int i, Int j) { return (top * wave(i, j)) + sum(wave(i)); });
}

[[arx::opaque]] Fin<n> first_of(View<int, n> a) {
  check(!a.empty());
  return 0;
}

// The test is in a callee, and the fact in its signature.
[[arx::extract]] Array<Int, m + 1> through_call(View<int, n> a,
                                                View<int, m + 1> b) {
  const auto at = imap(b.size(), [&](Int i) {
    check(b(i) < 100);
    return first_of(a);
  });
  const Int share = 90 / (a.size() - at(0));
  return imap(b.size(), [&](Int i) { return a(at(i)) + share; });
}

// CHECK-NOT: stored 'free'
[[arx::extract]] Int not_relied_on(View<int, n> a, View<int, n> b) {
  const auto free = odd(a);
  const Int total = sum(b);
  return sum(free + total);
}

[[arx::extract]] void next_pass(Ref<int, n + 1, 2> a) {
  check(a(0, 0) != 0);
  for (Int i = 0; i + 1 < a.extent(0); ++i) {
    invariant(a(i, 0) != 0);
    a(i, 1) = 90 % a(i, 0);
    check(a(i + 1, 0) != 0);
  }
}

[[arx::extract]] Array<int, n + 1> next_pass_of_fill(View<int, n + 2> a) {
  check(a(0) > 0);
  Array<int, dyn> out(a.size() - 1);
  for (Int i = 0; i < out.size(); ++i) {
    invariant(a(i) > 0);
    const int quotient = 90 / a(i);
    check(a(i + 1) > 0);
    out(i) = quotient;
  }
  return out;
}

[[arx::extract]] Int next_pass_of_sum(View<Int, n + 1> a) {
  check(a(0) > 0);
  Int total = 0;
  for (Int i = 0; i + 1 < a.size(); ++i) {
    invariant(a(i) > 0);
    total += 90 / a(i);
    check(a(i + 1) > 0);
  }
  return total;
}

int main() {
  for (const int fault : {5, 0}) {
    Array<int, dyn> a = 2 * sample_in<int>(0, 20, 70) + 1, out(70);
    a(69) = a(37) = fault;
    show_outcome("fused", [&] { show("x", fused(a)); });
    show_outcome("same", [&] { show("x", same_loop(a)); });
    show_outcome("assigned", [&] { show("x", assigned(a, out), out); });
    show_outcome("free", [&] { show("x", not_relied_on(a, a)); });
    show_outcome("call",
                 [&] { show("x", through_call(sample<int>(fault), a)); });
    show_outcome("fill", [&] { show("x", next_pass_of_fill(a)); });
    const Array<Int, dyn> wide = a;
    show_outcome("sum", [&] { show("x", next_pass_of_sum(wide)); });
    Array<int, dyn, 2> pairs = imap(70, 2, [&](Int i, Int) { return a(i); });
    show_outcome("next", [&] { next_pass(pairs); });
    show("pairs", pairs);
    const Array<Int, dyn> at{0, 1, fault != 0 ? 2 : Int{1} << 41};
    show_outcome("sunk", [&] {
      show("x", sum(sunk(at, sample<double>(3), sample<double>(3, 2000))));
    });
  }
}
