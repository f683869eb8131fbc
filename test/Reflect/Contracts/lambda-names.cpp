// A lambda sees the size names around it, even if it is recursive or constant.
// RUN: %compare %s

#include "kernel.hpp"

[[arx::extract]] Int total(View<int, n> a) {
  const auto up_to = [&](auto self, Fin<n> i) -> Int {
    return i == 0 ? a(i) : a(i) + self(self, i - 1);
  };
  return a.empty() ? 0 : up_to(up_to, a.size() - 1);
}

[[arx::extract]] int largest(View<int, n + 1> a) {
  Fin<n + 1> best = 0;
  const auto at = [&](Fin<n + 1> i) { return a(i); };
  const auto search = [&](const auto &self, Fin<n + 1> i) -> void {
    if (at(i) > at(best))
      best = i;
    if (i + 1 < a.size())
      self(self, i + 1);
  };
  search(search, 0);
  return a(best);
}

[[arx::extract]] Array<int, n> doubled(View<int, n> a) {
  const auto times = [&](auto self, Nat count) -> Array<int, n> {
    if (count == 0)
      return a;
    return self(self, count - 1) * 2;
  };
  return times(times, 3);
}

// A name that the parameters determine is the lambda's own.
[[arx::extract]] Int shrinking(View<int, n> a) {
  const auto count = [](auto self, View<int, n> rest) -> Int {
    return rest.empty() ? 0 : rest(0) + self(self, drop(1, rest));
  };
  return count(count, a);
}

[[arx::extract]] Array<int, n> constant(View<int, n> a) {
  constexpr auto half = [](Fin<n> i) -> Fin<n> { return i / 2; };
  static constexpr auto third = [](Fin<n> i) { return i / 3; };
  return imap(a.size(), [&](Int i) { return a(half(i)) - a(third(i)); });
}

int main() {
  for (const Int size : sizes) {
    const auto a = sample<int>(size);
    show("lambdas", total(a), largest(sample<int>(size + 1)), doubled(a),
         shrinking(a), constant(a));
  }
}
