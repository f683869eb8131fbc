// Dense linear algebra, as the loops of a textbook.

#ifndef ARX_EXAMPLES_LINEAR_ALGEBRA_HPP
#define ARX_EXAMPLES_LINEAR_ALGEBRA_HPP

#include <arx/arx.hpp>

namespace linear_algebra {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

/// `c = alpha a b + beta c`.
[[arx::extract]] inline void gemm(double alpha, View<double, m, k> a,
                                  View<double, k, n> b, double beta,
                                  Ref<double, m, n> c) {
  for (Int i = 0; i < c.extent(0); ++i) {
    for (Int j = 0; j < c.extent(1); ++j)
      c(i, j) *= beta;
    for (Int p = 0; p < a.extent(1); ++p)
      for (Int j = 0; j < c.extent(1); ++j)
        c(i, j) += alpha * a(i, p) * b(p, j);
  }
}

/// Solves with the lower triangle of `a`.
[[arx::extract]] inline Array<double, n>
forward_substitute(View<double, n, n> a, View<double, n> b) {
  Array<double, n> x(b.size());
  for (Int i = 0; i < b.size(); ++i) {
    double rest = b(i);
    for (Int j = 0; j < i; ++j)
      rest -= a(i, j) * x(j);
    x(i) = rest / a(i, i);
  }
  return x;
}

/// Solves with the upper triangle of `a`, in place.
[[arx::extract]] inline void back_substitute(View<double, n, n> a,
                                             Ref<double, n> x) {
  for (Int i = x.size() - 1; i >= 0; --i) {
    for (Int j = i + 1; j < x.size(); ++j)
      x(i) -= a(i, j) * x(j);
    x(i) /= a(i, i);
  }
}

/// Factorises in place, with partial pivoting. Gives the row chosen at each
/// step.
[[arx::extract]] inline Array<Int, n> lu(Ref<double, n, n> a) {
  const Int size = a.extent(0);
  Array<Int, n> pivots(size);
  for (Int p = 0; p < size; ++p) {
    Int best = p;
    for (Int i = p + 1; i < size; ++i)
      if (abs(a(i, p)) > abs(a(best, p)))
        best = i;
    pivots(p) = best;
    for (Int j = 0; j < size; ++j)
      std::swap(a(p, j), a(best, j));
    for (Int i = p + 1; i < size; ++i) {
      a(i, p) /= a(p, p);
      for (Int j = p + 1; j < size; ++j)
        a(i, j) -= a(i, p) * a(p, j);
    }
  }
  return pivots;
}

[[arx::extract]] inline Array<double, n, n> cholesky(View<double, n, n> a) {
  Array<double, n, n> lower(a.shape());
  for (Int i = 0; i < a.extent(0); ++i) {
    for (Int j = 0; j <= i; ++j) {
      double rest = a(i, j);
      for (Int p = 0; p < j; ++p)
        rest -= lower(i, p) * lower(j, p);
      lower(i, j) = i == j ? sqrt(rest) : rest / lower(j, j);
    }
  }
  return lower;
}

/// Makes the rows orthonormal.
[[arx::extract]] inline void gram_schmidt(Ref<double, m, n> a) {
  const auto [rows, cols] = a.shape();
  for (Int i = 0; i < rows; ++i) {
    double squares = 0;
    for (Int j = 0; j < cols; ++j)
      squares += a(i, j) * a(i, j);
    for (Int j = 0; j < cols; ++j)
      a(i, j) /= sqrt(squares);
    for (Int later = i + 1; later < rows; ++later) {
      double overlap = 0;
      for (Int j = 0; j < cols; ++j)
        overlap += a(i, j) * a(later, j);
      for (Int j = 0; j < cols; ++j)
        a(later, j) -= overlap * a(i, j);
    }
  }
}

/// Thomas's algorithm, in place.
[[arx::extract]] inline void solve_tridiagonal(View<double, n> below,
                                               View<double, n + 1> diagonal,
                                               View<double, n> above,
                                               Ref<double, n + 1> x) {
  const Int last = below.size();
  Array<double, n + 1> pivots = diagonal;
  for (Int i = 1; i <= last; ++i) {
    const double factor = below(i - 1) / pivots(i - 1);
    pivots(i) -= factor * above(i - 1);
    x(i) -= factor * x(i - 1);
  }
  x(last) /= pivots(last);
  for (Int i = last; i-- > 0;)
    x(i) = (x(i) - above(i) * x(i + 1)) / pivots(i);
}

[[arx::extract]] inline Array<double, n>
conjugate_gradient(View<double, n, n> a, View<double, n> b, Int most_steps) {
  const Int size = b.size();
  Array<double, n> x(size);
  Array<double, n> residual = b;
  Array<double, n> direction = b;
  double squares = dot(residual, residual);
  for (Int step = 0; step < most_steps && squares > 1e-20; ++step) {
    Array<double, n> image(size);
    for (Int i = 0; i < size; ++i)
      for (Int j = 0; j < size; ++j)
        image(i) += a(i, j) * direction(j);
    const double length = squares / dot(direction, image);
    x += length * direction;
    residual -= length * image;
    const double next = dot(residual, residual);
    direction = residual + next / squares * direction;
    squares = next;
  }
  return x;
}

} // namespace linear_algebra

#endif
