// Kernels that are proved and compiled once for every rank, 0 included.

#ifndef ARX_EXAMPLES_ANY_RANKS_HPP
#define ARX_EXAMPLES_ANY_RANKS_HPP

#include <arx/arx.hpp>

namespace any_ranks {

using namespace arx;
constexpr Sizes<"s"> s;
constexpr Sizes<"t"> t;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] inline Array<float, s> axpy(float a, View<float, s> x,
                                             View<float, s> y) {
  return a * x + y;
}

/// Reverses the order of all the axes.
[[arx::extract]] inline Array<float, dyns> reverse_axes(View<float, s> a) {
  return imap(reverse(a.shape()), [&](auto i) { return a(reverse(i)); });
}

/// Transposes each matrix of a batch.
[[arx::extract]] inline Array<float, s, n, m>
transpose_each(View<float, s, m, n> a) {
  const auto [rows, cols] = take_last<2>(a.shape());
  return imap(drop_last<2>(a.shape()), cols, rows,
              [&](auto batch, Int j, Int i) { return a(batch, i, j); });
}

/// The mean of each element's two neighbours on the last axis, cyclically.
[[arx::extract]] inline Array<float, s> two_point(View<float, s> a) {
  return (rotate(1, a) + rotate(-1, a)) / 2;
}

[[arx::extract]] inline Array<float, s - t + 1> conv(View<float, t> w,
                                                     View<float, s> a) {
  expects(w.rank() == a.rank() && w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](auto i) {
    return sum(w.shape(), [&](auto j) { return w(j) * a(i + j); });
  });
}

[[arx::extract]] inline Array<float, 2 * s> upsample(View<float, s> a) {
  return imap(2 * a.shape(), [&](auto i) { return a(i / 2); });
}

} // namespace any_ranks

#endif
