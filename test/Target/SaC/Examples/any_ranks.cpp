// The kernels of examples/kernels/any_ranks.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/any_ranks.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/any_ranks.hpp>

int main() {
  for (const auto &shape :
       {Vec<dyn>(), Vec<dyn>(5), Vec<dyn>(3, 0), Vec<dyn>(7, 5, 9)}) {
    const auto a = sample(shape);
    SAC_CALL(any_ranks::axpy, 3.0F, a, sample(shape));
    SAC_CALL(any_ranks::reverse_axes, a);
    SAC_CALL(any_ranks::two_point, a);
    SAC_CALL(any_ranks::conv, sample(min(shape, 2)), a);
    SAC_CALL(any_ranks::upsample, a);
    if (shape.size() >= 2)
      SAC_CALL(any_ranks::transpose_each, a);
  }
  sac::stops("axpy", 1.0F, sample(2, 3), sample(6));
  sac::stops("conv", sample(2), sample(3, 3));
  sac::stops("transpose_each", sample(2));
}
