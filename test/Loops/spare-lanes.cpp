// Lanes that the source does not compute raise no floating-point exception.
// RUN: %compare-all %s | FileCheck %s --implicit-check-not=raised

#include "Inputs/guarded.hpp"
#include <cfenv>
#include <limits>

constexpr float infinity = std::numeric_limits<float>::infinity();

[[arx::extract]] Array<float, n> ratios(View<float, n> a, View<float, n> b) {
  return a / b + sqrt(a - 1.0F) + log(b);
}

[[arx::extract]] Array<double, 11> known(View<double, 11> a) { return 1.0 / a; }

[[arx::extract]] Array<double, n> mixed(View<float, n> a, View<double, n> b) {
  return cast<double>(a / (a + a)) * b;
}

[[arx::extract]] Array<float, n> scaled(View<float, n> a, float by) {
  return a * by;
}

[[arx::extract]] float weighted(View<float, n> a, float by) {
  return sum(a * by);
}

[[arx::extract]] Array<float, n> columns(View<float, m, n> a, float by) {
  return imap(a.extent(1), [&](Int j) {
    return sum(a.extent(0), [&](Int i) { return by / a(i, j); });
  });
}

[[arx::extract]] void positives(View<float, n> a, Ref<float, n> out,
                                View<float, k + 1> by) {
  for (Int i = 0; i < a.size(); ++i)
    if (a(i) > 0)
      out(i) = std::log(a(i)) + std::sqrt(a(i)) + 1 / by(0);
}

[[arx::extract]] Array<int, n> whole(View<float, n> a) {
  return imap(a.size(), [&](Int i) {
    return a(i) > -100 && a(i) < 100 ? static_cast<int>(a(i)) : 0;
  });
}

[[arx::extract]] Array<float, n> squared(View<float, n> a) {
  return imap(a.size(), [&](Int i) {
    float x = a(i);
    for (int round = 0; round < 40 && x < 1e6F; ++round)
      x *= x;
    return x > 1e6F ? 1.0F : 0.0F;
  });
}

void run(const char *label, auto kernel) {
  std::feclearexcept(FE_ALL_EXCEPT);
  const auto result = kernel();
  if (std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW))
    std::printf("%s raised\n", label);
  show(label, result);
}

int main() {
  // CHECK: ratios
  for (Int size : {1, 9, 37}) {
    const Array<float, dyn> a = sample(size) + 3.0F;
    const Array<double, dyn> b = sample<double>(size) + 3.0;
    const Array<double, 11> fixed = sample<double>(11) + 3.0;
    const Array<float, dyn, dyn> table = sample(600, size) + 3.0F;
    Array<float, dyn> signs = sample(size);
    const Array<float, dyn> negative = -a;
    const Array<float, dyn> zeros(1);
    Array<float, dyn> out(size);
    run("ratios", [&] { return ratios(a, a); });
    run("known", [&] { return known(fixed); });
    run("mixed", [&] { return mixed(a, b); });
    run("scaled", [&] { return scaled(a, infinity); });
    run("weighted", [&] { return weighted(a, infinity); });
    run("columns", [&] { return columns(table, 2); });
    run("positives", [&] { return positives(signs, out, a), out; });
    run("nowhere", [&] { return positives(negative, out, zeros), out; });
    signs(0) = 1e30F;
    run("whole", [&] { return whole(signs); });
    signs = a;
    signs(0) = 1.00001F;
    run("squared", [&] { return squared(signs); });
  }
}
