// Few temporaries are alive at once, also after early returns and inside loops.
// RUN: %compare-all %s | FileCheck %s

#include "Inputs/guarded.hpp"
#include "allocations.hpp"

long most_live = 0;
[[arx::external]] bool look(View<int, n> a) {
  most_live = std::max(most_live, heap::live.load());
  return a.size() >= 0;
}

inline void step(auto &x) {
  x = scan([](int p, int q) { return p ^ q; }, x);
  check(look(x));
}

inline void steps(auto &x) { step(x), step(x), step(x), step(x); }

[[arx::extract]] void after_return(Ref<int, n> a) {
  if (a.size() < 2)
    return;
  Array<int, n> x = a;
  steps(x), steps(x), steps(x);
  a = x;
}

inline bool is_done(auto &x, Int &left) {
  step(x);
  return left-- == 0;
}

[[arx::extract]] void many_returns(Ref<int, n> a, Fin<100> limit) {
  Array<int, n> x = a;
  Int left = limit;
  if (is_done(x, left) || is_done(x, left) || is_done(x, left) ||
      is_done(x, left) || is_done(x, left) || is_done(x, left) ||
      is_done(x, left) || is_done(x, left) || is_done(x, left))
    return;
  a = x;
}

[[arx::extract]] void in_rounds(Ref<int, n> a, Nat rounds) {
  for (Int round = 0; round < rounds; ++round) {
    Array<int, n> x = a;
    steps(x), steps(x), steps(x);
    a = x;
  }
}

[[arx::extract]] void in_rows(Ref<int, m, n> a) {
  for (Int i = 0; i < a.extent(0); ++i) {
    Array<int, n> x = a(i);
    steps(x), steps(x);
    a(i) = x;
  }
}

[[arx::extract]] Array<int, m, n> in_elements(View<int, m, n> a) {
  return imap(a.extent(0), [&](Int i) {
    Array<int, n> x = a(i);
    steps(x), steps(x);
    return x;
  });
}

[[arx::extract]] Int in_terms(View<int, m, n> a) {
  return sum(a.extent(0), [&](Int i) {
    Array<int, n> x = a(i);
    steps(x), steps(x);
    return sum(x);
  });
}

[[arx::extract]] void many_continues(Ref<int, n> a, Fin<100> limit) {
  for (Int round = 0; round < limit / 50; ++round) {
    Array<int, n> x = a;
    Int left = limit;
    if (is_done(x, left) || is_done(x, left) || is_done(x, left) ||
        is_done(x, left) || is_done(x, left) || is_done(x, left))
      continue;
    a = x;
  }
}

int main() {
  auto a = sample<int>(5000);
  const auto run = [&](const char *label, auto kernel) {
    const long before = heap::live;
    most_live = 0;
    kernel();
    show(label, most_live - before <= 4, digest(a));
  };
  // CHECK: after_return: 1
  // CHECK: many_returns: 1
  // CHECK: in_rounds: 1
  run("after_return", [&] { after_return(a); });
  run("many_returns", [&] { many_returns(a, 50); });
  run("in_rounds", [&] { in_rounds(a, 3); });

  // CHECK: in_rows: 1
  // CHECK: in_elements: 1
  // CHECK: in_terms: 1
  const Ref<int, 1, dyn> row(a.data(), 1, a.size());
  run("in_rows", [&] { in_rows(row); });
  run("in_elements", [&] { row = in_elements(row); });
  run("in_terms", [&] { a(0) = static_cast<int>(in_terms(row) % 100); });

  // Only those that exceed the second cache are given up within a round.
  // CHECK: many_continues: 1
  a = sample<int>(300000);
  run("many_continues", [&] { many_continues(a, 50); });
}
