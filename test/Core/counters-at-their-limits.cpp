// Counting keeps its meaning near the ends of a type, where C++ defines it.
// RUN: %compare %s

#include "harness.hpp"

using namespace arx;
using namespace harness;

[[arx::extract]] std::uint64_t far_range(std::uint64_t low,
                                         std::uint64_t high) {
  std::uint64_t total = 0;
  for (std::uint64_t i = low; i < high; ++i)
    total = 3 * total + i;
  return total;
}

[[arx::extract]] unsigned bytes(std::uint8_t high) {
  unsigned total = 0;
  std::uint8_t wraps = 250;
  for (std::uint8_t i = 0; i < high; ++i, wraps += 3)
    total += i * wraps;
  return total + wraps;
}

[[arx::extract]] Int pairs(Int low, Int high) {
  Int count = 0;
  for (Int i = low; i + 1 < high; i += 2)
    ++count;
  return count;
}

[[arx::extract]] Int narrow_counter(int low, Int high) {
  Int last = 0;
  for (int i = low; i < high; ++i)
    last = i;
  return last;
}

int main() {
  show("far", far_range(UINT64_MAX - 9, UINT64_MAX), far_range(UINT64_MAX, 3),
       far_range(INT64_MAX - 2, std::uint64_t{INT64_MAX} + 5));
  show("bytes", bytes(0), bytes(7), bytes(255));
  show("pairs", pairs(0, INT64_MIN), pairs(INT64_MAX - 9, INT64_MAX - 2),
       pairs(INT64_MIN, INT64_MIN + 6), pairs(-3, 4));
  show("narrow", narrow_counter(INT32_MAX - 3, INT32_MAX),
       narrow_counter(5, INT64_MIN));
}
