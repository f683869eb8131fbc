// The audit catches an access or a divisor whose proof rested on a lie, in any
// kind of access and on any thread, and lets a correct program through.
// DEFINE: %{audit} = %arx -O2 -fplugin-arg-arrextract-audit \
// DEFINE:   -fplugin-arg-arrextract-shrink=256 %s %link -o %t
// RUN: %{audit} -march=x86-64 && %t | FileCheck %s
// RUN: %{audit} -march=native && %t | FileCheck %s

#include "Inputs/guarded.hpp"

using harness::show_failure;

// The entry has checked each index by the time that this changes one.
Int *victim = nullptr;
Int lie = 0;
[[arx::external]] bool tamper(Int size) {
  if (victim)
    *victim = lie;
  return size >= 0;
}

[[arx::extract]] Array<float, m> gather(View<float, n> a, View<Fin<n>, m> at) {
  check(tamper(a.size()));
  return imap(at.size(), [&](Int i) { return a(at(i)); });
}

[[arx::extract]] void scatter(Ref<float, n> a, View<Fin<n>, m> at) {
  check(tamper(a.size()));
  for (Int i = 0; i < at.size(); ++i)
    a(at(i)) = 1;
}

[[arx::opaque]] float first(View<float, k + 1> row) { return row(0); }

[[arx::extract]] float lend(View<float, n, k + 1> a, View<Fin<n>, m + 1> at) {
  check(tamper(a.size()));
  return first(a(at(at.size() - 1)));
}

[[arx::extract]] Array<float, k> copy(View<float, n, k> a,
                                      View<Fin<n>, m + 1> at) {
  check(tamper(a.size()));
  return a(at(at.size() - 1));
}

[[arx::extract]] float local(View<float, 40> a, View<Fin<20>, m + 1> at) {
  const Array<float, 20> sums = scan(std::plus(), take(20, a));
  check(tamper(a.size()));
  return sums(at(at.size() - 1));
}

[[arx::extract]] Array<Int, m> divide(View<Nat, m> by) {
  check(tamper(by.size()));
  return imap(by.size(), [&](Int i) { return 1000 / (by(i) % 8 + 1); });
}

int main() {
  auto a = sample(40);
  const auto table = sample(40, 37);
  const auto run = [&](const char *label, Int size, Int bad, auto kernel) {
    Array<Int, dyn> at(size);
    victim = nullptr;
    kernel(at);
    victim = &at(size - 1);
    lie = bad;
    show_failure(label, [&] { kernel(at); });
  };
  // CHECK: past: gather: audit failed at audit.cpp:
  // CHECK-NEXT: before: gather: audit failed
  // CHECK-NEXT: on threads: gather: audit failed
  // CHECK-NEXT: last: returned
  run("past", 19, 40, [&](auto &at) { gather(a, at); });
  run("before", 64, -1, [&](auto &at) { gather(a, at); });
  run("on threads", 100003, 40, [&](auto &at) { gather(a, at); });
  run("last", 19, 39, [&](auto &at) { gather(a, at); });
  // CHECK-NEXT: write: scatter: audit failed
  run("write", 5, 40, [&](auto &at) { scatter(a, at); });
  // CHECK-NEXT: argument: lend: audit failed
  run("argument", 9, 40, [&](auto &at) { lend(table, at); });
  // CHECK-NEXT: row: copy: audit failed
  run("row", 9, 40, [&](auto &at) { copy(table, at); });
  // CHECK-NEXT: stack: local: audit failed
  run("stack", 9, 20, [&](auto &at) { local(a, at); });
  // CHECK-NEXT: divisor: divide: audit failed
  run("divisor", 19, -1, [&](auto &at) { divide(at); });
}
