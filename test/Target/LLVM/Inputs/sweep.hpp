// Measures a kernel of maths against the C library at a higher precision.

#ifndef ARX_TEST_SWEEP_HPP
#define ARX_TEST_SWEEP_HPP

#include <arx/arx.hpp>

#include <bit>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <limits>
#include <numbers>
#include <random>
#include <tuple>
#include <vector>

#ifndef SAMPLES
#define SAMPLES 1000
#endif

namespace sweep {

using arx::Int;

template <class T> using Limits = std::numeric_limits<T>;
template <class T>
using Wider = std::conditional_t<sizeof(T) == 4, double, long double>;

inline int failures = 0;

template <class T> std::vector<T> edges() {
  std::vector<T> values;
  for (double x : std::initializer_list<double>{0,
                                                0.25,
                                                0.5,
                                                1,
                                                1.5,
                                                2,
                                                2.5,
                                                3,
                                                4,
                                                5,
                                                6,
                                                10,
                                                20,
                                                100,
                                                1000,
                                                127,
                                                128,
                                                149,
                                                150,
                                                1023,
                                                1024,
                                                1074,
                                                1075,
                                                87.33655,
                                                88.72284,
                                                89.41599,
                                                103.97208,
                                                708.3964185322641,
                                                709.782712893384,
                                                710.4758600739439,
                                                745.1332191019412,
                                                0x1p17,
                                                0x1p20,
                                                0x1p23,
                                                0x1p24,
                                                0x1p52,
                                                0x1p53,
                                                std::numbers::sqrt2,
                                                Limits<T>::denorm_min(),
                                                Limits<T>::min(),
                                                Limits<T>::max(),
                                                Limits<T>::infinity(),
                                                Limits<T>::quiet_NaN()})
    for (T near : {T(x), std::nextafter(T(x), T(0)),
                   std::nextafter(T(x), Limits<T>::infinity())})
      values.insert(values.end(), {near, -near});
  return values;
}

/// Pairs of edges, then random bits, ordinary numbers, the neighbours of one
/// and of multiples of pi / 2, and powers that come near overflow.
template <class T> std::pair<std::vector<T>, std::vector<T>> samples() {
  using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  std::vector<T> xs;
  std::vector<T> ys;
  auto add = [&](auto x, auto y) {
    xs.push_back(static_cast<T>(x));
    ys.push_back(static_cast<T>(y));
  };
  const std::vector<T> special = edges<T>();
  for (T x : special)
    for (T y : special)
      add(x, y);
  std::mt19937_64 random(sizeof(T));
  auto any = [&] {
    T x = std::bit_cast<T>(static_cast<Bits>(random()));
    return std::isnan(x) ? T(0) : x;
  };
  auto within = [&](double bound) {
    return std::uniform_real_distribution(-bound, bound)(random);
  };
  const double range = 1.1 * std::log(Limits<T>::max());
  for (Int i = 0; i < SAMPLES; ++i) {
    add(any(), any());
    add(within(1), within(4));
    add(within(8), within(8));
    add(within(range), std::round(within(20)));
    add(within(0x1p21), within(2));
    add(std::round(std::exp2(10 + within(10))) *
            std::numbers::pi_v<long double> / 2,
        1);
    double base = 1 + std::ldexp(within(0.5), -static_cast<int>(i % 20));
    add(base, within(range) / std::log(base));
  }
  return {xs, ys};
}

/// In units of the last place. Zeros must agree in sign.
template <class T> double error(T found, Wider<T> exact) {
  T nearest = static_cast<T>(exact);
  if (std::isnan(found) || std::isnan(nearest))
    return std::isnan(found) == std::isnan(nearest) ? 0 : INFINITY;
  if (std::signbit(found) != std::signbit(nearest))
    return INFINITY;
  if (std::isinf(found) || std::isinf(nearest) || exact == 0)
    return found == nearest ? 0 : INFINITY;
  int exponent = std::max(std::ilogb(exact) + 1, Limits<T>::min_exponent);
  return static_cast<double>(
      std::ldexp(std::abs(found - exact), Limits<T>::digits - exponent));
}

template <class T> bool same_bits(T x, T y) {
  return std::memcmp(&x, &y, sizeof x) == 0 || (std::isnan(x) && std::isnan(y));
}

/// Prints the largest error, and fails if it is over `allowed` or if a value
/// changes with the length of the array that it is in.
template <class T, class Kernel, class Exact>
void measure(const char *name, double allowed, Kernel kernel, Exact exact) {
  static const auto inputs = samples<T>();
  const auto &[xs, ys] = inputs;
  const Int count = std::ssize(xs);
  std::vector<T> whole(count);
  std::vector<T> pieces(count);
  kernel({xs.data(), count}, {ys.data(), count}, {whole.data(), count});
  for (Int i = 0, length = 1; i < count; i += length) {
    length = std::min(length % 19 + 1, count - i);
    kernel({&xs[i], length}, {&ys[i], length}, {&pieces[i], length});
  }
  double worst = 0;
  Int place = 0;
  for (Int i = 0; i < count; ++i) {
    double e = same_bits(whole[i], pieces[i])
                   ? error(whole[i], exact(Wider<T>(xs[i]), Wider<T>(ys[i])))
                   : INFINITY;
    if (e > worst)
      std::tie(worst, place) = std::pair(e, i);
  }
  failures += worst > allowed;
  std::printf("%s %s<%zu>: %.2f ULP at (%.17g, %.17g) = %.17g\n",
              worst > allowed ? "FAILED" : "ok", name, 8 * sizeof(T), worst,
              double{xs[place]}, double{ys[place]}, double{whole[place]});
}

} // namespace sweep

/// Defines the kernel `sweep_NAME`, an expression of `x` and `y`, and sweeps it
/// in both types before `main`.
#define SWEEP(name, allowed, ...)                                              \
  template <class T>                                                           \
  [[arx::extract]] void sweep_##name(arx::View<T, arx::Size<"n">{}> xs,        \
                                     arx::View<T, arx::Size<"n">{}> ys,        \
                                     arx::Ref<T, arx::Size<"n">{}> out) {      \
    out = arx::map([]([[maybe_unused]] T x,                                    \
                      [[maybe_unused]] T y) -> T { return __VA_ARGS__; },      \
                   xs, ys);                                                    \
  }                                                                            \
  const bool swept_##name = [] {                                               \
    auto exact = []([[maybe_unused]] auto x, [[maybe_unused]] auto y) {        \
      return __VA_ARGS__;                                                      \
    };                                                                         \
    sweep::measure<float>(#name, allowed, sweep_##name<float>, exact);         \
    sweep::measure<double>(#name, allowed, sweep_##name<double>, exact);       \
    return true;                                                               \
  }()

#endif
