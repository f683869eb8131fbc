// The kernels of examples/kernels/lists.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/lists.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/lists.hpp>

int main() {
  for (const Int size : {0, 1, 7, 300}) {
    SAC_CALL(lists::unit_rows, sample(size, 3), sample(size, 3));
    SAC_CALL(lists::windows, sample(size), std::min<Int>(size, 3));
    SAC_CALL(lists::positives, sample(size));
    SAC_CALL(lists::compact, sample(size), sample(size));
    SAC_CALL(lists::peaks, sample(size));
  }
  sac::stops("unit_rows", sample(2, 3), sample(2, 2));
  sac::stops("windows", sample(2), 3);
  sac::stops("compact", sample(2), sample(1));
  sac::stops("peaks", sample(2, 2));
}
