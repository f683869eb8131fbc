// An assigned Array is not copied for a check that passes.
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

[[arx::opaque]] void count_at(Ints &a, Int position) {
  check(0 <= position && position < a.size());
  ++a(position);
}
[[arx::extract]] Int histogram(Ints &a, View<Int, n> positions) {
  a = Ints(2000);
  Int total = 0;
  for (const Int position : positions) {
    count_at(a, position);
    total += sum(position & 127, [&](Int i) { return check(i < 2000), i; });
  }
  return total;
}

int main() {
  Ints a(2000);
  Ints b(2000);
  show("entry", in_entry(a, 100) < 20);
  show("callee", in_callee(a, b, 100) < 20);
  show("one array", in_callee(a, a, 100) < 20);
  const Array<Int, dyn> positions = iota(100);
  const long before = heap::made;
  show("total", histogram(a, positions));
  show("copies", heap::made - before < 5);
  show("left", a(0), b(0), heap::live.load());
}
