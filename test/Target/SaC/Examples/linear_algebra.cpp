// The kernels of examples/kernels/linear_algebra.hpp give the C++ values in
// SaC, and stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/linear_algebra.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/linear_algebra.hpp>

int main() {
  namespace la = linear_algebra;
  for (const Int size : {0, 1, 17}) {
    const auto x = sample<double>(size);
    const auto noise = sample<double>(size, size);
    // Symmetric and positive definite.
    const auto a = imap(size, size, [&](Int i, Int j) {
      return noise(i, j) + noise(j, i) + (i == j ? 40 : 0);
    });
    SAC_CALL(la::gemm, 2.0, sample<double>(size, 3), sample<double>(3, size),
             0.5, noise);
    SAC_CALL(la::forward_substitute, a, x);
    SAC_CALL(la::back_substitute, a, x);
    SAC_CALL(la::lu, noise);
    SAC_CALL(la::cholesky, a);
    SAC_CALL(la::gram_schmidt, a);
    SAC_CALL(la::solve_tridiagonal, x, sample<double>(size + 1) + 5, x,
             sample<double>(size + 1));
    SAC_CALL(la::conjugate_gradient, a, x, 5);
  }
  const auto wide = sample<double>(2, 3);
  const auto x = sample<double>(2);
  sac::stops("gemm", 1.0, wide, wide, 1.0, wide);
  sac::stops("forward_substitute", wide, x);
  sac::stops("back_substitute", wide, x);
  sac::stops("lu", wide);
  sac::stops("cholesky", wide);
  sac::stops("solve_tridiagonal", x, x, x, x);
  sac::stops("conjugate_gradient", wide, x, 1);
}
