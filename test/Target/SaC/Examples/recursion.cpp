// The kernels of examples/kernels/recursion.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/recursion.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/recursion.hpp>

int main() {
  for (const Int x : {0, 1, 7, 80}) {
    SAC_CALL(recursion::ack, 2, x);
    SAC_CALL(recursion::fib, x, 0, 1);
    SAC_CALL(recursion::floor_log2, x << 40);
    SAC_CALL(recursion::gcd, x, 280);
    SAC_CALL(recursion::square, x << 20);
    SAC_CALL(recursion::next_of_three, x % 3);
    SAC_CALL(recursion::is_even, x);
    SAC_CALL(recursion::sum_between, 3, x);
  }
  sac::stops("ack", -1, 0);
  sac::stops("square", Int{1} << 32);
  sac::stops("next_of_three", 3);
}
