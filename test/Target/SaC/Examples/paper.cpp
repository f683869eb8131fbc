// The kernels of examples/kernels/paper.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/paper.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/paper.hpp>

int main() {
  for (const Int size : {0, 1, 7, 31}) {
    SAC_CALL(paper::matmul, sample(size, 5), sample(5, 17));
    SAC_CALL(paper::transposed_sum, sample(size, 9), sample(9, size));
    SAC_CALL(paper::logistic, sample(9 * size));
    SAC_CALL(paper::meansqerr, sample(9 * size), sample(9 * size));
    SAC_CALL(paper::avgpool, sample(2 * size, 18), sample(size, 9));
    SAC_CALL(paper::backavgpool, sample(size, 3));
    SAC_CALL(paper::conv1d, sample(size), sample(300));
    SAC_CALL(paper::conv2d, sample(3, 2), sample(size + 3, 11));
    SAC_CALL(paper::softmax, sample(9, size), sample(9, size));
  }
  sac::stops("matmul", sample(2, 2), sample(3, 2));
  sac::stops("transposed_sum", sample(2, 3), sample(2, 3));
  sac::stops("logistic", sample(2, 3));
  sac::stops("meansqerr", sample(2), sample(3));
  sac::stops("avgpool", sample(5, 4), sample(2, 2));
  sac::stops("backavgpool", sample(5));
  sac::stops("conv1d", sample(3), sample(2));
  sac::stops("conv2d", sample(2, 4), sample(3, 3));
  sac::stops("softmax", sample(2, 3), sample(3, 2));
}
