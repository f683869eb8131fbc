// Each byte of an '#embed' is an element of the array that it initialises.
// RUN: %compare %s

#include "kernel.hpp"

#pragma clang diagnostic ignored "-Wc23-extensions"

[[arx::extract]] int among_others(unsigned x) {
  unsigned char bytes[16] = {1,
#embed __FILE__ limit(9)
                             , 7};
  ++bytes[2];
  return bytes[x & 15];
}
[[arx::extract]] double in_rows(unsigned x) {
  // clang-format off
  int rows[4][4] = {
#embed __FILE__ limit(14)
  };
  float reals[16] = {
#embed __FILE__ limit(14)
  };
  // clang-format on
  return rows[x >> 2 & 3][x & 3] + 1000.0 * reals[x & 15];
}
[[arx::extract]] arx::Int in_array(unsigned) {
  const arx::Array<int, arx::dyn> all{
#embed __FILE__ limit(5)
  };
  return arx::sum(all);
}

int main() {
  for (unsigned x = 0; x < 16; ++x)
    std::printf("%d %.0f %ld\n", among_others(x), in_rows(x), in_array(x));
}
