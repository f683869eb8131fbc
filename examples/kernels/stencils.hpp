// Stencils, as the loops of a textbook.

#ifndef ARX_EXAMPLES_STENCILS_HPP
#define ARX_EXAMPLES_STENCILS_HPP

#include <arx/arx.hpp>

namespace stencils {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] inline void heat(Ref<float, n> u, float rate, Int steps) {
  for (Int step = 0; step < steps; ++step) {
    const Array<float, n> before = u;
    for (Int i = 1; i + 1 < u.size(); ++i)
      u(i) += rate * (before(i - 1) - 2 * before(i) + before(i + 1));
  }
}

/// Each sweep's iterations are independent, so they run in vectors and threads.
[[arx::extract]] inline void jacobi(Ref<float, m, n> u, Int steps) {
  const auto [rows, cols] = u.shape();
  Array<float, m, n> next = u;
  for (Int step = 0; step < steps; ++step) {
    for (Int i = 1; i < rows - 1; ++i)
      for (Int j = 1; j < cols - 1; ++j)
        next(i, j) =
            (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1)) / 4;
    u = next;
  }
}

/// These are not, so they keep their order.
[[arx::extract]] inline void gauss_seidel(Ref<float, m, n> u, Int steps) {
  const auto [rows, cols] = u.shape();
  for (Int step = 0; step < steps; ++step)
    for (Int i = 1; i < rows - 1; ++i)
      for (Int j = 1; j < cols - 1; ++j)
        u(i, j) = (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1)) / 4;
}

/// Yee's scheme in one dimension: the magnetic field lies between the electric.
[[arx::extract]] inline void fdtd(Ref<float, n + 1> electric,
                                  Ref<float, n> magnetic, Int steps) {
  for (Int step = 0; step < steps; ++step) {
    for (Int i = 0; i < magnetic.size(); ++i)
      magnetic(i) += (electric(i + 1) - electric(i)) / 2;
    for (Int i = 1; i < magnetic.size(); ++i)
      electric(i) += (magnetic(i) - magnetic(i - 1)) / 2;
  }
}

/// The strength of edges. Pixels beyond the border repeat those on it.
[[arx::extract]] inline void sobel(View<std::uint8_t, m, n> image,
                                   Ref<float, m, n> out) {
  const Int rows = image.extent(0);
  const Int cols = image.extent(1);
  for (Int i = 0; i < rows; ++i) {
    for (Int j = 0; j < cols; ++j) {
      const auto at = [&](Int down, Int right) {
        return image(clamp(i + down, 0, rows - 1),
                     clamp(j + right, 0, cols - 1));
      };
      const int x = at(-1, 1) + 2 * at(0, 1) + at(1, 1) - at(-1, -1) -
                    2 * at(0, -1) - at(1, -1);
      const int y = at(1, -1) + 2 * at(1, 0) + at(1, 1) - at(-1, -1) -
                    2 * at(-1, 0) - at(-1, 1);
      out(i, j) = sqrt(static_cast<float>(x * x + y * y));
    }
  }
}

/// One generation of Conway's game, on a torus.
[[arx::extract]] inline Array<bool, m, n> life(View<bool, m, n> board) {
  const auto [rows, cols] = board.shape();
  Array<bool, m, n> next(rows, cols);
  for (Int i = 0; i < rows; ++i) {
    for (Int j = 0; j < cols; ++j) {
      int alive = 0;
      for (Int p = -1; p <= 1; ++p)
        for (Int q = -1; q <= 1; ++q)
          alive += board((i + p + rows) % rows, (j + q + cols) % cols);
      next(i, j) = alive == 3 || (alive == 4 && board(i, j));
    }
  }
  return next;
}

} // namespace stencils

#endif
