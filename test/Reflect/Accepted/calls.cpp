// Recursive, opaque and external functions stay functions.
// The measures of a cycle of tail calls are not found again in its loop.
// RUN: %compare %s --no-reprove > %t

#include "kernel.hpp"

bool is_odd(Nat x);
[[arx::extract]] bool is_even(Nat x) { return x == 0 || is_odd(x - 1); }
[[arx::extract]] bool is_odd(Nat x) { return x != 0 && is_even(x - 1); }

float total_from(View<float, n> a, Nat from) {
  expects(from <= a.size());
  return from == a.size() ? 0 : a(from) + total_from(a, from + 1);
}
[[arx::extract]] float total(View<float, n> a) { return total_from(a, 0); }

template <class F> float iterate(F f, float x, Nat times) {
  return times == 0 ? x : iterate(f, f(x), times - 1);
}
[[arx::extract]] float iterated(float c, Nat times) {
  return iterate([&](float x) { return c * x + 1; }, 0, times);
}

[[arx::extract]] Int leaves(Fin<12> depth) {
  Int count = 0;
  const auto visit = [&](const auto &self, Int level) -> void {
    if (level <= 0) {
      ++count;
      return;
    }
    self(self, level - 1);
    self(self, level - 2);
  };
  visit(visit, depth);
  return count;
}

[[arx::opaque]] std::pair<Array<float, n>, Fin<n>> shifted(View<float, n> a,
                                                           float by) {
  expects(!a.empty());
  return {a + by, a.size() - 1};
}
[[arx::opaque]] void bump(Ref<float, n> row, Int &calls) {
  row += 1;
  calls = calls % 100 + 1;
}
[[arx::extract]] Int through_opaque(Ref<float, m, n + 1> a) {
  Int calls = 0;
  for (Int i = 0; i < a.extent(0); ++i) {
    const auto [row, last] = shifted(a(i), 2);
    a(i, 0) = row(last);
    bump(a(i), calls);
  }
  return calls;
}

[[arx::external]] Fin<n> middle(View<float, n> a);
[[arx::extract]] float through_external(View<float, n + 1> a) {
  return a(middle(a));
}
Fin<n> middle(View<float, n> a) { return a.size() / 2; }

int main() {
  for (const Int size : sizes) {
    auto a = sample(3, size + 1);
    show("recursive", is_even(size), total(sample(size)), iterated(0.5F, size),
         leaves(size % 12));
    const Int calls = through_opaque(a);
    show("opaque", calls, a, through_external(sample(size + 1)));
  }
}
