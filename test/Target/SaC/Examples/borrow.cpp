// The kernels of examples/borrow.cpp give the C++ values in SaC, and stop on
// bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/borrow.sac -O0

#include "../../../../utils/sac/calls.hpp"
#include <harness.hpp>

// NOLINTBEGIN(bugprone-suspicious-include, readability-identifier-naming)
#define main borrow_main
#include "../../../../examples/borrow.cpp"
#undef main
// NOLINTEND(bugprone-suspicious-include, readability-identifier-naming)

int main() {
  using harness::sample;
  for (const Int size : {0, 1, 30}) {
    SAC_CALL(scale, sample(10 * size), 1.5F);
    SAC_CALL(row_sums, sample(size, 9));
    SAC_CALL(row_maxima, sample(9, size));
    SAC_CALL(invert, sample<std::uint8_t>(size, 9));
  }
  sac::stops("row_sums", sample(4));
}
