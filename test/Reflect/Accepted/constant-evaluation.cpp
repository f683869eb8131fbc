// What C++ evaluates when compiling has the value that it gets then.
// RUN: %compare-all -std=c++23 %s

#include "kernel.hpp"

constexpr Int when() { return std::is_constant_evaluated() ? 3 : 7; }
constexpr Int also_when() {
  if consteval {
    return 1;
  }
  return 5;
}

struct Sized {
  Nat rows;
  Fin<4> column;
};

constexpr Int early = 10;
constexpr Int late = 20;
constexpr const Int &chosen() { return when() == 3 ? early : late; }
consteval const Int &at_once() { return also_when() == 1 ? early : late; }

[[arx::extract]] auto written_types(View<Int, 4> a) {
  constexpr Fin<4> first = when();
  const Nat second = also_when();
  constexpr Sized both{when(), also_when()};
  const Nat running = when() + a.size() * (a(0) & 1);
  return std::tuple{a(first), second, both.rows, a(both.column), running};
}

[[arx::extract]] auto references() {
  const Int &known = chosen();
  return std::tuple{known, at_once(), chosen()};
}

[[arx::extract]] Int label(Int x) {
  switch (x) {
  case when():
    return 1;
  default:
    return when();
  }
}

int main() {
  show("constants", written_types(sample<Int>(4)), references(), label(3),
       label(7));
}
