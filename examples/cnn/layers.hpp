// The ten building blocks of Zhang's convolutional network, after the APL of
// Šinkarovs, Bernecky and Scholz (2019). Each is proved for every rank.

#ifndef ARX_EXAMPLES_CNN_LAYERS_HPP
#define ARX_EXAMPLES_CNN_LAYERS_HPP

#include <arx/apl.hpp>

#include <tuple>

namespace cnn {

using namespace arx;
constexpr Sizes<"s"> s;
constexpr Sizes<"t"> t;
constexpr Sizes<"o"> o;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] inline Array<float, s - t + 1> conv(View<float, t> w,
                                                     View<float, s> a) {
  expects(w.rank() == a.rank() && w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](auto i) {
    return sum(w.shape(), [&](auto j) { return w(j) * a(i + j); });
  });
}

/// One convolution for each outer index of `ws`.
[[arx::extract]] inline Array<float, o, s - t + 1>
multiconv(View<float, s> a, View<float, o, t> ws, View<float, o> bias) {
  const auto window = drop(bias.rank(), ws.shape());
  expects(window.size() == a.rank() && window <= a.shape());
  return stack(bias.shape(), a.shape() - window + 1,
               [&](auto i) { return bias(i) + conv(ws.sub(i), a); });
}

[[arx::extract]] inline Array<float, s> logistic(View<float, s> x) {
  return 1 / (1 + exp(-x));
}

[[arx::extract]] inline Array<float, s, m, n>
avgpool(View<float, s, 2 * m, 2 * n> a) {
  const auto [rows, cols] = take_last<2>(a.shape()) / 2;
  return imap(drop_last<2>(a.shape()), rows, cols, [&](auto b, Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(b, 2 * i + p, 2 * j + q); }) /
           4;
  });
}

[[arx::extract]] inline float meansqerr(View<float, s> a, View<float, s> b) {
  return sum((a - b) * (a - b)) / 2;
}

[[arx::extract]] inline Array<float, s> backlogistic(View<float, s> d,
                                                     View<float, s> y) {
  return d * y * (1 - y);
}

[[arx::extract]] inline Array<float, s, 2 * m, 2 * n>
backavgpool(View<float, s, m, n> d) {
  return apl::replicate(2, apl::replicate(2, d / 4), along(-2));
}

[[arx::extract]] inline float backbias(View<float, s> d) { return sum(d); }

/// The gradient of `conv` for its input.
[[arx::extract]] inline Array<float, s + t - 1> backin(View<float, s> d,
                                                       View<float, t> w) {
  expects(d.rank() == w.rank() && d.shape() >= 1);
  return imap(d.shape() + w.shape() - 1, [&](auto i) {
    return sum(w.shape(), [&](auto j) {
      return j <= i && i - j < d.shape() ? w(j) * d(i - j) : 0;
    });
  });
}

/// The gradients of `multiconv` for its input, its weights and its bias.
[[arx::extract]] inline std::tuple<Array<float, s>, Array<float, o, t>,
                                   Array<float, o>>
backmulticonv(View<float, o, s - t + 1> d, View<float, o, t> ws,
              View<float, s> a) {
  const auto outer = drop_last(a.rank(), ws.shape());
  const auto window = take_last(a.rank(), ws.shape());
  expects(1 <= outer && 1 <= window && window <= a.shape());
  return {sum(outer, [&](auto i) { return backin(d.sub(i), ws.sub(i)); }),
          imap(outer, [&](auto i) { return conv(d.sub(i), a); }),
          imap(outer, [&](auto i) { return backbias(d.sub(i)); })};
}

} // namespace cnn

#endif
