// The paper's rules are proved, fire before helpers are inlined, and keep
// values.
// RUN: %compare %s > %t
// RUN: %arx -c -o %t.o -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

[[arx::rewrite]] Rule plus_zero(Int x) { return rule(x + 0, x); }

[[arx::rewrite]] Rule square_of_sum(Int x, Int y) {
  return rule(x * x + 2 * x * y + y * y, (x + y) * (x + y));
}

[[arx::rewrite]] Rule map_fusion(float (*f)(float), float (*g)(float),
                                 View<float, s> a) {
  return rule(map(f, map(g, a)), map([&](float x) { return f(g(x)); }, a));
}

[[arx::rewrite]] Rule rotate_back(Int x, View<float, s> a) {
  return rule(rotate(-x, rotate(x, a)), a);
}

Int magnitude(Int x) { return x < 0 ? -x : x; }
[[arx::rewrite]] Rule natural_magnitude(Int x) {
  expects(x >= 0);
  return rule(magnitude(x), x);
}

[[arx::rewrite, arx::assumed]] Rule log_of_exp(double x) {
  return rule(std::log(std::exp(x)), x);
}

[[arx::extract]] Int scalars(Int p, Int q) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'plus_zero' fired
  const Int r = p + 0;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'square_of_sum' fired
  return r * r + 2 * r * q + q * q;
}

[[arx::extract]] Array<float, m, n> arrays(View<float, m, n> a, Int by,
                                           float c) {
  const auto there = rotate(by, a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'rotate_back' fired
  auto back = rotate(-by, there);
  back += 1;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'rotate_back' fired
  const auto again = rotate(3, rotate(-3, back));
  const auto scaled = map([&](auto x) { return c * x; }, again);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'map_fusion' fired
  return map([](float x) { return x + 1; }, scaled) + a;
}

[[arx::extract]] Int side_conditions(Nat x, Fin<9> y) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'natural_magnitude' fired
  const Int known = magnitude(x);
  return known % 100 + magnitude(y - 5);
}

[[arx::extract]] double assumed(double x) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'log_of_exp' fired
  return std::log(std::exp(x));
}

// In each of these, something has changed between the two operations.
[[arx::extract]] Array<float, n + 1> near_misses(Ref<float, n + 1> a, float c) {
  const auto there = rotate(1, a);
  a(0) = 5;
  const auto back = rotate(-1, there);
  const auto scaled = map([&](float x) { return c * x; }, back);
  c = 0;
  return rotate(2, rotate(1, map([](float x) { return -x; }, scaled)));
}

int main() {
  for (const Int size : sizes) {
    auto a = sample(size + 1);
    show("scalars", scalars(size, 3), side_conditions(size, size % 9),
         assumed(size / 8.0));
    show("arrays", arrays(sample(3, size), size - 9, 2), near_misses(a, 3));
  }
}
