// A rule does not reach across a change to anything that it would read.
// RUN: %compare-all %s > %t
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

[[arx::rewrite]] Rule fuse(int (*f)(int), int (*g)(int), View<int, s> a) {
  return rule(map(f, map(g, a)), map([&](int x) { return f(g(x)); }, a));
}

constexpr auto next = [](int x) { return x + 1; };

struct Stage {
  int offset;
};

[[arx::extract]] Array<int, n> element(View<int, n> a, Fin<2> which) {
  std::array<Stage, 2> stages{{{5}, {6}}};
  const auto first = map([&](int x) { return x + stages[1].offset; }, a);
  stages[which].offset = 70;
  return map(next, first);
}

[[arx::extract]] Array<int, n> other_closure(View<int, n> a) {
  auto counter = [total = 0](int by) mutable -> int & { return total += by; };
  const int &total = counter(2);
  const auto first = map([&](int x) { return x * total; }, a);
  counter(9);
  return map(next, first);
}

struct Holder {
  Array<int, 1> values;
};

[[arx::extract]] Array<int, n> replaced(View<int, n> a, bool swaps) {
  Holder holders[1] = {{{4}}};
  const auto first = map([&](int x) { return x - holders[0].values(0); }, a);
  if (swaps)
    holders[0].values = Array<int, 1>{40};
  return map(next, first);
}

[[arx::extract]] Array<int, n> unrelated(View<int, n> a) {
  const Stage used[1] = {{5}};
  Stage unused[1] = {{6}};
  const auto first = map([&](int x) { return x + used[0].offset; }, a);
  unused[0].offset = 70;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'fuse' fired
  return map(next, first) + unused[0].offset;
}

[[arx::rewrite]] Rule twice_reversed(View<int, n> a) {
  return rule(reverse(reverse(a)), a);
}

[[arx::extract]] Array<int, n + 1> result_of_rule(View<int, n + 1> a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'twice_reversed' fired
  auto same = reverse(reverse(map(next, a)));
  same(0) = 1000;
  return map(next, same);
}

int main() {
  show("stored", result_of_rule(sample<int>(3)));
  for (const Int size : sizes) {
    const auto a = sample<int>(size);
    show("captures", element(a, size % 2), other_closure(a),
         replaced(a, size % 2 == 1), unrelated(a));
  }
}
