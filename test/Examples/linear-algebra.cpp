// The kernels of kernels/linear_algebra.hpp give what they give without the
// plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/linear_algebra.hpp"
#include "Inputs/shapes.hpp"

using namespace linear_algebra;
using namespace harness;

/// Symmetric and positive definite.
Array<double, dyn, dyn> well_posed(Int size) {
  auto a = sample<double>(size, size);
  a += transpose(a);
  for (Int i = 0; i < size; ++i)
    a(i, i) += 2 * size + 1;
  return a;
}

int main() {
  for (const Int size : sides) {
    auto a = well_posed(size);
    auto x = sample<double>(size);
    auto c = sample<double>(size, size + 2);
    gemm(2, sample<double>(size, size / 2), sample<double>(size / 2, size + 2),
         3, c);
    show("gemm", c);
    show("forward_substitute", forward_substitute(a, x));
    show("conjugate_gradient", conjugate_gradient(a, x, 20));
    show("cholesky", cholesky(a));
    back_substitute(a, x);
    show("back_substitute", x);
    a = reverse(a);
    show("lu", lu(a), a);
    gram_schmidt(c);
    show("gram_schmidt", c);
  }
  for (const Int size : lengths) {
    auto x = sample<double>(size + 1);
    solve_tridiagonal(sample<double>(size), sample<double>(size + 1) + 4,
                      sample<double>(size), x);
    show("solve_tridiagonal", x);
  }
}
