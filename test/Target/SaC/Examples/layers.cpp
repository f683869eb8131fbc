// The kernels of examples/cnn/layers.hpp give the C++ values in SaC, and stop
// on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/layers.sac -O0

#include "../Inputs/prelude.hpp"

#include <cnn/layers.hpp>

int main() {
  const auto a = sample(2, 8, 10);
  const auto ws = sample(3, 2, 3, 3);
  SAC_CALL(cnn::conv, ws(0), a);
  SAC_CALL(cnn::multiconv, a, ws, sample(3));
  SAC_CALL(cnn::logistic, a);
  SAC_CALL(cnn::avgpool, a);
  SAC_CALL(cnn::meansqerr, a, sample(a.shape()));
  SAC_CALL(cnn::backlogistic, a, sample(a.shape()));
  SAC_CALL(cnn::backavgpool, a);
  SAC_CALL(cnn::backbias, a);
  SAC_CALL(cnn::backin, a, ws(0));
  SAC_CALL(cnn::backmulticonv, sample(3, 1, 6, 8), ws, a);
  sac::stops("conv", a, ws(0));
  sac::stops("multiconv", a, ws, sample(4));
  sac::stops("avgpool", ws);
  sac::stops("meansqerr", a, ws);
  sac::stops("backlogistic", a, ws);
  sac::stops("backavgpool", sample(3));
  sac::stops("backin", a, ws);
  sac::stops("backmulticonv", sample(3, 1, 6, 7), ws, a);
}
