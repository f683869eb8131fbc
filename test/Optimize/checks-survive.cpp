// A check fails exactly when it would have, wherever its array or loop went.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

auto positive(View<Int, dyn> a) {
  return imap(a.extent(0), [&](Int i) {
    check(a(i) > 0);
    return a(i);
  });
}

[[arx::extract]] Int unused(View<Int, n> a) {
  positive(a);
  return 1;
}

[[arx::extract]] Int partly_read(View<Int, n + 1> a) { return positive(a)(0); }

[[arx::extract]] Int read_in_branch(View<Int, n> a, bool reads) {
  const auto checked = positive(a);
  return reads ? sum(checked) : 0;
}

// CHECK-LABEL: entry wholly_read(
// CHECK-NOT: = imap
// CHECK-LABEL: entry before_write(
[[arx::extract]] Int wholly_read(View<Int, n> a) { return sum(-positive(a)); }

[[arx::extract]] Int before_write(View<Int, n> a, Ref<float, 1> flag) {
  const auto checked = positive(a);
  flag(0) = 1;
  return sum(checked);
}

[[arx::extract]] void after_write(Ref<float, n> r, Int x) {
  for (Int i = 0; i < r.extent(0); ++i) {
    r(0) += r(i);
    check(x > 0);
  }
}

// CHECK-LABEL: entry invariant_check(
// CHECK: check
// CHECK: = imap
// CHECK-NOT: check
// CHECK-LABEL: entry relied_on(
[[arx::extract]] Array<Int, n> invariant_check(View<Int, m> a, View<Int, n> b,
                                               Int at) {
  return imap(b.extent(0), [&](Int i) {
    check(0 <= at && at < a.extent(0));
    return a(at) ^ b(i);
  });
}

[[arx::extract]] Array<Int, n> relied_on(View<Int, m, k> a, View<Int, n> b,
                                         Nat row) {
  return imap(b.extent(0), [&](Int i) {
    check(row < b(i) && b(i) < a.extent(0));
    return sum(a(row));
  });
}

int main() {
  const Array<Int, dyn> good{1, 2, 3}, bad{1, 2, -3}, none(0);
  for (const auto *a : {&good, &bad}) {
    show_outcome("unused", [&] { unused(*a); });
    show_outcome("partly", [&] { partly_read(*a); });
    show_outcome("branch", [&] { read_in_branch(*a, false); });
    show_outcome("wholly", [&] { show("sum", wholly_read(*a)); });
    Array<float, dyn> r(1);
    show_outcome("before", [&] { before_write(*a, r); });
    show("flag", r);
  }
  auto r = sample(3);
  show_outcome("after", [&] { after_write(r, 0); });
  show("r", r);
  for (const auto *b : {&good, &none})
    for (const Int at : {Int{0}, Int{1} << 40}) {
      show_outcome("invariant",
                   [&] { show("x", invariant_check(good, *b, at)); });
      show_outcome("relied",
                   [&] { show("x", relied_on(sample<Int>(4, 3), *b, at)); });
    }
}
