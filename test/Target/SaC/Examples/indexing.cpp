// The kernels of examples/kernels/indexing.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/indexing.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/indexing.hpp>

int main() {
  for (const Int size : {0, 1, 7, 300}) {
    const Int count = size / 2 * 3;
    const auto a = sample(size);
    const auto at = sample_in(0, size, count);
    SAC_CALL(indexing::gather, a, at);
    SAC_CALL(indexing::scatter_add, sample(count), at, a);
    SAC_CALL(indexing::histogram, sample_in<std::uint8_t>(0, 256, size, 3));
    SAC_CALL(indexing::lookup, a, cast<std::int32_t>(at));
    SAC_CALL(indexing::csr_times, min(iota(size + 1) * 2, count), at,
             sample(count), a);
  }
  sac::stops("gather", sample(3), iota(4));
  sac::stops("scatter_add", sample(3), iota(2), sample(4));
  sac::stops("lookup", sample(3), iota<std::int32_t>(2) - 1);
  sac::stops("csr_times", iota(0), iota(2), sample(2), sample(2));
}
