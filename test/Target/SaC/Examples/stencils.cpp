// The kernels of examples/kernels/stencils.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/stencils.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/stencils.hpp>

int main() {
  for (const Int size : {0, 1, 2, 31}) {
    SAC_CALL(stencils::heat, sample(10 * size), 0.25F, 3);
    SAC_CALL(stencils::jacobi, sample(size, 11), 3);
    SAC_CALL(stencils::gauss_seidel, sample(11, size), 3);
    SAC_CALL(stencils::fdtd, sample(size + 1), sample(size), 3);
    SAC_CALL(stencils::sobel, sample<std::uint8_t>(size, 11), sample(size, 11));
    SAC_CALL(stencils::life, sample<bool>(size, 11));
  }
  sac::stops("fdtd", sample(3), sample(3), 1);
  sac::stops("sobel", sample<std::uint8_t>(3, 4), sample(4, 3));
  sac::stops("life", sample<bool>(3));
}
