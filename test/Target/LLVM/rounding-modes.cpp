// Under -frounding-math, arithmetic, conversions and maths round in the
// caller's mode, even on constants.
// RUN: %compare-all %s -frounding-math -ffp-contract=off --tolerance=0

#include "kernel.hpp"
#include <cfenv>

template <class T> [[arx::extract]] auto maths(View<T, n> a) {
  return std::tuple(
      map([](T x) { return std::sin(x) + std::cos(x) * std::tan(x); }, a),
      map([](T x) { return std::exp(x) - std::log(x * x + 1); }, a),
      map([](T x) { return std::pow(x, T(3)) + std::tanh(x) / 3; }, a),
      map([](T x) { return std::rint(9 * x) + std::floor(9 * x); }, a),
      map([](T x) { return std::sqrt(std::abs(x)) * -x; }, a));
}

[[arx::extract]] auto constants(double wide, Int large) {
  float one = 1;
  Int odd = (1 << 24) + 1;
  return std::tuple(one / 3, -one / 3, static_cast<float>(odd),
                    static_cast<float>(wide), static_cast<float>(large),
                    std::signbit(one - one), std::signbit(wide - wide - 0.0));
}

int main() {
  const auto floats = sample(19);
  const auto doubles = sample<double>(19);
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST}) {
    std::fesetround(mode);
    const auto single = maths<float>(floats);
    const auto twice = maths<double>(doubles);
    const auto exact = constants(doubles(0) / 3, (Int{1} << 40) + 1);
    std::fesetround(FE_TONEAREST);
    show("floats", single);
    show("doubles", twice);
    show("constants", exact);
  }
}
