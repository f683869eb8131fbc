// Steps of the five-point stencil, with a fixed border.

#include "common.hpp"

[[arx::extract]] void jacobi(View<float, m, n> a, Nat steps,
                             Ref<float, m, n> out) {
  Int rows = a.extent(0);
  Int cols = a.extent(1);
  out = fold(steps, a, [&](const auto &u, Int) {
    return imap(rows, cols, [&](Int i, Int j) -> float {
      if (i == 0 || i == rows - 1 || j == 0 || j == cols - 1)
        return u(i, j);
      return (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1)) / 4;
    });
  });
}

void run(const Problem &p) { jacobi({p.a, p.m, p.n}, p.k, {p.out, p.m, p.n}); }

const Kernels kernels = {{"jacobi", run}};
