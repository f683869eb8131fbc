// Lambdas, helpers and templates are evaluated into the marked function.
// RUN: %compare %s > %t

#include "kernel.hpp"

#include <functional>

template <class F> auto twice(F f) {
  return [f](auto x) { return f(f(x)); };
}
template <class F, class... Rest> auto compose(F f, Rest... rest) {
  if constexpr (sizeof...(Rest) == 0)
    return f;
  else
    return [=](auto x) { return f(compose(rest...)(x)); };
}
template <int Power> float raised(float x) {
  if constexpr (Power == 0)
    return 1;
  else
    return x * raised<Power - 1>(x);
}
float halve(float x) { return x / 2; }
float negate(float x) { return -x; }
float offset(float x, float by = 3) { return x + by; }
float later(float x);
inline constexpr auto cube = [](auto x) { return x * x * x; };

[[arx::extract]] Array<float, n> closures(View<float, n> a, float c) {
  const auto scale = [c, bias = c + 1](float x) { return c * x + bias; };
  const auto all = compose(twice(scale), halve, cube, raised<3>);
  return map([&](float x) { return offset(later(all(x))); }, a);
}

constexpr void (*triple)(float &) = [](float &x) { x *= 3; };
[[arx::extract]] float pointers_to_functions(float x, bool first) {
  void (*raise)(float &) = [](auto &y) { y += 2; };
  raise(x);
  triple(x);
  float (*f)(float) = first ? halve : negate;
  float (*g)(float) = [](float y) { return y + 1; };
  return std::invoke(g, f(x));
}

[[arx::extract]] Int captures(Int x) {
  auto counter = [count = x % 100]() mutable { return ++count; };
  counter();
  Int seen = x % 7;
  const auto by_value = [seen] { return seen; };
  const auto by_reference = [&seen] { return seen; };
  seen = counter();
  return by_value() * 1000 + by_reference();
}

// A user's own combinator is proved and fused like ours.
template <class F> Array<float, m, n> table(Is<m> rows, Is<n> cols, F f) {
  return imap(rows, cols, f);
}
[[arx::extract]] Array<float, m, n> outer(View<float, m> a, View<float, n> b) {
  return table(a.size(), b.size(),
               [&](Fin<m> i, Fin<n> j) { return a(i) * b(j); });
}

[[arx::extract]] Array<float, n, n> calls_marked(View<float, n> a) {
  return outer(a, a) + transpose(outer(a, closures(a, 2)));
}

[[arx::extract]] float functors(View<float, n> a) {
  return reduce(std::plus<>(), 0, a) +
         std::apply(offset, std::tuple(1.0F, 2.0F));
}

float later(float x) { return x + 0.25F; }

int main() {
  for (const Int size : sizes) {
    const auto a = sample(size);
    show("closures", closures(a, 0.5F), calls_marked(a), functors(a));
    show("captures", captures(size), pointers_to_functions(size, size % 2));
  }
}
