// A sum of many parts is written whole, although only its total is natural.
// RUN: %emit_kal %s
// RUN: %t/calls > %t/expected
// RUN: %kaleidoscope %t/long-sums.kal < %t/expected | diff - %t/expected

#include "Inputs/calls.hpp"

[[arx::extract]] Int balance(Nat a, Nat b, Nat c, Nat d, Nat e, Nat f, Nat g,
                             Nat h, Nat i, Nat j, Nat k, Nat l, Nat m, Nat n,
                             Nat o, Nat p, Nat q, Nat r) {
  expects(a <= r);
  return -a + b + c + d + e + f + g + h + i + j + k + l + m + n + o + p + q + r;
}

int main() {
  for (Int x = 0; x < 9; ++x)
    SHOW(balance, x, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
         3 * x);
}
