// Each function of <cmath> gives the same on arrays with the plugin.
// RUN: %compare %s > %t

#include "../Inputs/ranks.hpp"

using namespace arx;
using namespace harness;
using std::tuple;

using Row = View<float, dyn>;

[[arx::extract]] auto powers(Row a) {
  return tuple(exp(a), exp2(a), expm1(a), log(a), log2(a), log10(a), log1p(a),
               sqrt(a), cbrt(a), pow(a, 2.5F), hypot(a, 2.0F));
}

[[arx::extract]] auto angles(Row a) {
  return tuple(sin(a), cos(a), tan(a), asin(a), acos(a), atan(a), sinh(a),
               cosh(a), tanh(a), asinh(a), acosh(a), atanh(a), atan2(a, 2.0F));
}

[[arx::extract]] auto special(Row a) {
  return tuple(erf(a), erfc(a), tgamma(a), lgamma(a), fma(a, a, 1.0F));
}

[[arx::extract]] auto rounding(Row a) {
  return tuple(floor(a), ceil(a), trunc(a), round(a), rint(a), nearbyint(a),
               fmod(a, 0.75F), remainder(a, 0.75F));
}

template <class A> [[arx::extract]] auto signs(A a) {
  return tuple(abs(a), fabs(a), copysign(2.0F, a), signbit(a), isnan(a),
               isinf(a), isfinite(a), fmin(a, 0.5F), fmax(a, 0.5F), min(a, 0),
               max(a, -a), clamp(a, -0.5F, 0.25F));
}

int main() {
  const auto a = concat(3 * sample(19), Array<float, dyn>{0, 0.5F, 2.5F, NAN,
                                                          INFINITY, -INFINITY});
  show("powers", powers(a));
  show("angles", angles(a));
  show("special", special(a));
  show("rounding", rounding(a));
  show("signs", signs(Row(a)), signs(View<float, dyns>(a)));
}
