// Under -fwrapv, a condition that is left to a run-time check does not stop
// other arithmetic from wrapping.
// RUN: %compare %s -fwrapv -fplugin-arg-arrextract-unproved=check

#include "kernel.hpp"

#include <climits>
#include <cstdint>

[[arx::extract]] int mixed(View<int, 256> table, View<int, n> a, int x, Int i) {
  const auto slot = static_cast<std::uint8_t>(x * x + (x + 1 > x ? 1 : 0));
  return table(slot) + a(i);
}

int main() {
  const Array<int, 256> table =
      imap(256, [](Int i) { return static_cast<int>(i); });
  const Array<int, 2> a{10, 20};
  show("mixed", mixed(table, a, INT_MAX, 1), mixed(table, a, 3, 0));
}
