// The kernels of examples/kernels/sorting.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/sorting.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/sorting.hpp>

int main() {
  for (const Int size : {0, 1, 2, 67}) {
    SAC_CALL(sorting::insertion_sort, sample<int>(size));
    SAC_CALL(sorting::heapsort, sample<int>(size));
    SAC_CALL(sorting::merge_sorted, 2 * iota<int>(size), 3 * iota<int>(9));
    SAC_CALL(sorting::binary_search, 2 * iota<int>(size), 21);
    SAC_CALL(sorting::sieve, size);
  }
  sac::stops("heapsort", sample<int>(2, 2));
  sac::stops("sieve", -1);
}
