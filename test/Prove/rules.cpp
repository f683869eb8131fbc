// A rewrite rule is proved for wrapping integers and IEEE floats.
// RUN: %arx -fsyntax-only %s
// RUN: %refuses
// RUN: not %arx -fsyntax-only -DWRONG %s 2>&1 | FileCheck %s

#include "Inputs/twin.hpp"

[[arx::external]] float f(float x);
[[arx::external]] float g(float x);

[[arx::rewrite]] Rule square_of_sum(Int a, Int b) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(a * a + TWIN(2, 3) * a * b + b * b, (a + b) * (a + b));
}

// CHECK: note: the two sides differ for x = -0
[[arx::rewrite]] Rule add_zero(float x) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(x + TWIN(-0.0F, 0.0F), x);
}

[[arx::rewrite]] Rule doubled(float x) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(x * 2, TWIN(x + x, x * x));
}

[[arx::rewrite]] Rule halved(Int x) {
  expects(x >= TWIN(0, -1));
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(x / 2, x >> 1);
}

[[arx::rewrite]] Rule no_wrap(unsigned x) {
  expects(x < TWIN(1U << 31, ~0U));
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(x * 2 / 2, x);
}

[[arx::rewrite]] Rule de_morgan(unsigned a, unsigned b) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(~a & ~b, ~TWIN(a | b, a & b));
}

// CHECK: note: if the rule is true, mark it {{\[\[}}arx::assumed]]
[[arx::rewrite]] Rule fused(View<float, s> a) {
  // wrong-error@+1 {{could not decide}}
  return rule(map(f, map(g, a)),
              map([](float x) { return TWIN(f(g(x)), g(f(x))); }, a));
}

[[arx::rewrite]] Rule rotated_back(View<float, n> a, Int x) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(rotate(TWIN(-x, x), rotate(x, a)), a);
}

[[arx::rewrite]] Rule rotated_back_at_any_rank(View<float, s> a, Int x) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(rotate(TWIN(-x, 1 - x), rotate(x, a)), a);
}

[[arx::rewrite]] Rule transposed_twice(View<double, s> a) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(transpose(TWIN(transpose(a), reverse(transpose(a)))), a);
}

[[arx::rewrite]] Rule summed(View<Int, n> a) {
  // wrong-error@+1 {{[arx-rewrite]}}
  return rule(sum(reverse(reverse(a)) + TWIN(0, 1)), sum(a));
}
