// Declarations whose evaluation the plugin cannot follow.
// RUN: %verify -Wno-vla-cxx-extension %s

#include <arx/arx.hpp>

struct Steps {
  int at[2] = {1, at[0] + 1};
};

// The zeros that come first are not what the second element reads.
// expected-error@+1 {{before it has a value}}
[[arx::extract]] int second() { return Steps().at[1]; }

[[arx::extract]] int sized(int count) {
  // expected-error@+1 {{an array type with no constant size}}
  using Row = int[++count];
  return count;
}
