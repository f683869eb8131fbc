// A loop that prepares an Array for a failed check keeps few copies at a time.
// RUN: %compare %s

#include "allocations.hpp"
#include "kernel.hpp"

using Ints = Array<int, dyn>;

[[arx::external]] Int blocks(Int) { return heap::live; }
[[arx::opaque]] Int blocks_at(Int pass) {
  check(pass >= 0);
  return blocks(pass);
}
[[arx::opaque]] Int renew(Ints &a, Int pass) {
  a = a + 1;
  return blocks_at(pass);
}

[[arx::extract]] Int in_entry(Ints &a, Nat passes) {
  Int most = 0;
  for (Int pass = 0; pass < passes; ++pass) {
    a = a + 1;
    most = std::max(most, blocks_at(pass));
  }
  return most;
}
[[arx::extract]] Int in_callee(Ints &a, Ints &b, Nat passes) {
  Int most = 0;
  for (Int pass = 0; pass < passes; ++pass) {
    most = std::max(most, renew(a, pass));
    most = std::max(most, renew(b, pass));
  }
  return most;
}

int main() {
  Ints a(2000);
  Ints b(2000);
  show("entry", in_entry(a, 100) < 20);
  show("callee", in_callee(a, b, 100) < 20);
  show("one array", in_callee(a, a, 100) < 20);
  show("left", a(0), b(0), heap::live.load());
}
