// The kernels of examples/kernels/dynamic_programming.hpp give the C++ values
// in SaC, and stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/dynamic_programming.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/dynamic_programming.hpp>

int main() {
  namespace dp = dynamic_programming;
  for (const Int size : {0, 1, 23}) {
    const auto a = sample_in<char>('a', 'e', size);
    const auto b = sample_in<char>('a', 'e', 9);
    SAC_CALL(dp::edit_distance, a, b);
    SAC_CALL(dp::longest_common_subsequence, b, a);
    SAC_CALL(dp::longest_increasing_subsequence, sample(size));
    SAC_CALL(dp::knapsack, sample_in(0, 9, size), abs(sample(size)), 30);
    SAC_CALL(dp::fewest_coins, sample_in<int>(3, 20, size), 47);
    SAC_CALL(dp::matrix_chain, sample_in(1, 30, size + 2));
  }
  sac::stops("knapsack", iota(3), sample(2), 5);
  sac::stops("fewest_coins", iota<int>(2), -1);
  sac::stops("matrix_chain", iota(1));
}
