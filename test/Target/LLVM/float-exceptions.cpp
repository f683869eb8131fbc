// Where exceptions are observed, a kernel raises those that its source does and
// no others, whether a flag or a pragma asks for that.
// RUN: %compare-all %s -ffp-exception-behavior=strict
// RUN: %compare %s -DBY_PRAGMA

#include "kernel.hpp"
#include <cfenv>

#ifdef BY_PRAGMA
#pragma STDC FENV_ACCESS ON
#endif

[[arx::extract]] Array<float, n> guarded(View<float, n> a) {
  return map([](float x) { return x != 0 ? 1 / x : 0; }, a);
}

[[arx::extract]] Array<double, n> guarded_maths(View<double, n> a) {
  return map([](double x) { return x > 0 ? std::log(x) + std::sqrt(x) : 0; },
             a);
}

[[arx::extract]] Int small(View<float, n> a) {
  return sum(map([](float x) { return std::isfinite(x) && x < 1 ? 1 : 0; }, a));
}

[[arx::extract]] float not_hoisted(View<float, n> a, float divisor) {
  float total = 0;
  for (const float x : a)
    if (x > 5)
      total += 1 / divisor;
  return total;
}

[[arx::extract]] float first_only(View<float, n + 1> a) {
  return map([](float x) { return 1 / x; }, a)(0);
}

[[arx::extract]] void unused(float x) { static_cast<void>(1 / x); }

[[arx::extract]] void unused_maths(double x) { static_cast<void>(std::log(x)); }

[[arx::extract]] float overflowing() {
  float huge = 1e30F;
  return huge * huge;
}

template <class F> void raised(const char *label, F f) {
  std::feclearexcept(FE_ALL_EXCEPT);
  f();
  show(label, std::fetestexcept(FE_ALL_EXCEPT));
}

int main() {
  for (const Int size : {3, 37, 100001}) {
    Array<float, dyn> floats(size);
    Array<double, dyn> doubles(size);
    floats(0) = 2;
    doubles(0) = 1;
    doubles(1) = -1;
    raised("guarded", [&] { guarded(floats); });
    raised("guarded maths", [&] { guarded_maths(doubles); });
    raised("not hoisted", [&] { not_hoisted(floats, 0); });
    raised("first only", [&] { first_only(floats); });
    floats(1) = NAN;
    raised("quiet tests", [&] { small(floats); });
    raised("ordered test", [&] { not_hoisted(floats, 1); });
  }
  raised("unused", [] { unused(0); });
  raised("unused maths", [] { unused_maths(-1); });
  raised("constant", [] { overflowing(); });
}
