// Loops, and the operators that Kaleidoscope lacks, give the C++ values.
// RUN: %emit_kal %s
// RUN: %t/calls > %t/expected
// RUN: %kaleidoscope %t/loops.kal < %t/expected | diff - %t/expected

#include "Inputs/calls.hpp"

[[arx::extract]] Int gcd(Nat a, Nat b) {
  Int x = a;
  Int y = b;
  while (y != 0) {
    const Int rest = x % y;
    x = y;
    y = rest;
  }
  return x;
}

[[arx::extract]] Int triangle(Nat count) {
  Int total = 0;
  Int odd = 0;
  for (Int i = 0; i < count; ++i)
    for (Int j = 0; j <= i; ++j) {
      total += i - j;
      if (j % 2 == 1 || i == 3)
        ++odd;
    }
  return total * odd;
}

[[arx::extract]] Int table(Nat rows, Nat cols) {
  return sum(rows, cols,
             [](Int i, Int j) { return std::max(i, j) - std::min(i, j); });
}

[[arx::extract]] Int root(Nat x) {
  expects(x < 1000000);
  Int low = 0;
  Int high = x + 1;
  while (high - low > 1) {
    const Int middle = low + (high - low) / 2;
    if (middle * middle <= x)
      low = middle;
    else
      high = middle;
  }
  return low;
}

// Only the total has to be natural.
[[arx::extract]] Int distance(Nat a, Nat b) {
  const Int gap = a - b;
  return (gap >= 0 ? gap : -gap) - 1 + 2;
}

[[arx::extract]] unsigned hash(unsigned x, bool again) {
  const unsigned mixed = (x * 2654435761U + 7U) >> 3U;
  return again && !(x & 1U) ? std::uint8_t(mixed) : mixed << 9U;
}

int main() {
  for (Int x = 0; x < 9; ++x) {
    SHOW(gcd, 6 * x, 20 - 2 * x);
    SHOW(triangle, x);
    SHOW(table, x, 4);
    SHOW(root, x * x * x);
    SHOW(distance, x, 4);
    SHOW(hash, x * 1000003, x % 3 != 0);
  }
}
