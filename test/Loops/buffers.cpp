// Loops allocate a bounded number of times, nothing leaks after a failure, and
// huge empty arrays take no time.
// RUN: %arx -O2 -march=native %s %link -o %t
// RUN: %t | FileCheck %s

#include "Inputs/guarded.hpp"
#include "allocations.hpp"

using heap::live;

[[arx::extract]] Array<float, n> diffuse(View<float, n> a, Nat steps) {
  return fold(steps, a, [](const auto &u, Int) {
    return (rotate(1, u) + rotate(-1, u)) / 2.0F;
  });
}

[[arx::extract]] Array<float, m, n> shares(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) {
    auto e = exp(a(i));
    const float total = sum(e);
    check(total < 1e6F);
    return e / total;
  });
}

[[arx::extract]] Array<float, m, n> centred(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return a(i) - sum(a(i)); });
}

[[arx::extract]] float total(View<float, m, n> a) { return sum(a * a); }

int main() {
  auto a = sample(1000);
  auto b = sample(2000, 300);
  const Int before = live;
  heap::made = 0;
  // CHECK: diffuse: 2 0
  diffuse(a, 1000);
  show("diffuse", heap::made.load(), live - before);

  // CHECK-NEXT: shares: contract_error
  // CHECK-NEXT: leaked: 0
  b(700, 1) = b(1900, 299) = 50;
  harness::show_outcome("shares", [&] { shares(b); });
  show("leaked", live - before);

  // CHECK-NEXT: empty: [ 1125899906842624 0 ] 1 0.0
  const View<float, dyn, dyn> empty = {nullptr, Int{1} << 50, 0};
  const auto same = centred(empty);
  show("empty", same.shape(), same.data() == nullptr, total(empty));
}
