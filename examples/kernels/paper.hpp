// Whole-array kernels of fixed rank: products, pooling and convolution.

#ifndef ARX_EXAMPLES_PAPER_HPP
#define ARX_EXAMPLES_PAPER_HPP

#include <arx/arx.hpp>

namespace paper {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;
constexpr Size<"l"> l;

[[arx::extract]] inline Array<float, m, n> matmul(View<float, m, k> a,
                                                  View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

/// One loop nest, with no temporary.
[[arx::extract]] inline Array<float, m, n> transposed_sum(View<float, n, m> a,
                                                          View<float, m, n> b) {
  return transpose(a) + b * b;
}

[[arx::extract]] inline Array<float, n> logistic(View<float, n> x) {
  return 1 / (1 + exp(-x));
}

[[arx::extract]] inline float meansqerr(View<float, n> a, View<float, n> b) {
  const auto error = a - b;
  return sum(error * error) / 2;
}

[[arx::extract]] inline void avgpool(View<float, 2 * m, 2 * n> a,
                                     Ref<float, m, n> out) {
  out = imap(out.shape(), [&](Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(2 * i + p, 2 * j + q); }) / 4;
  });
}

[[arx::extract]] inline Array<float, 2 * m, 2 * n>
backavgpool(View<float, m, n> d) {
  return imap(2 * d.shape(), [&](Int i, Int j) { return d(i / 2, j / 2) / 4; });
}

[[arx::extract]] inline Array<float, n - k + 1> conv1d(View<float, k> w,
                                                       View<float, n> a) {
  expects(w.size() <= a.size());
  return imap(a.size() - w.size() + 1, [&](Int i) {
    return sum(w.size(), [&](Int p) { return w(p) * a(i + p); });
  });
}

[[arx::extract]] inline Array<float, m - k + 1, n - l + 1>
conv2d(View<float, k, l> w, View<float, m, n> a) {
  expects(w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](Int i, Int j) {
    return sum(w.shape(),
               [&](Int p, Int q) { return w(p, q) * a(i + p, j + q); });
  });
}

/// Of each row.
[[arx::extract]] inline void softmax(View<float, m, n> a,
                                     Ref<float, m, n> out) {
  out = imap(a.extent(0), [&](Int i) {
    const auto e = exp(a(i) - max(a(i)));
    return e / sum(e);
  });
}

} // namespace paper

#endif
