// An address is never taken for a number.
// RUN: %verify %s

#include "kernel.hpp"

int counter;
const long address = reinterpret_cast<long>(&counter);
[[arx::extract]] long as_number() {
  return address; // expected-error {{a constant that holds an address}}
}

constexpr int &alias = counter;
[[arx::extract]] int through_alias() {
  return alias; // expected-error {{'counter', which may change}}
}

struct Pair {
  int first() { return 1; }
  int second() { return 2; }
};
[[arx::extract]] bool members_compared(int x) {
  // expected-error@+1 {{cannot extract a value of type}}
  return (++x, &Pair::first) == &Pair::second;
}
