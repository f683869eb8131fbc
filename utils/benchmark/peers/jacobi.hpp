// The steps and the border of Jacobi's stencil, for peers that go row by row.

#ifndef ARX_BENCHMARK_JACOBI_HPP
#define ARX_BENCHMARK_JACOBI_HPP

#include "../harness.hpp"
#include <algorithm>

/// `each_row(f)` calls `f(i)` for every row. `interior(u, v, n)` computes the
/// `n - 2` elements at `v` from the neighbours of those at `u`.
template <class EachRow, class Interior>
void jacobi_by_rows(const Problem &p, EachRow each_row, Interior interior) {
  static std::vector<float> other(p.m * p.n);
  Index n = p.n;
  const float *from = p.a;
  for (Index left = p.k; left > 0; --left) {
    float *to = left % 2 == 1 ? p.out : other.data();
    each_row([&](Index i) {
      const float *u = from + i * n;
      float *v = to + i * n;
      if (i == 0 || i == p.m - 1) {
        std::copy_n(u, n, v);
        return;
      }
      v[0] = u[0];
      interior(u + 1, v + 1, n);
      v[n - 1] = u[n - 1];
    });
    from = to;
  }
}

#endif
