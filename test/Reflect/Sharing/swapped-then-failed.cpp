// When a callee fails, each Array is as the innermost function has left it.
// RUN: %compare %s

#include "kernel.hpp"

using Ints = Array<int, dyn>;

[[arx::opaque]] void demand(bool fine) { check(fine); }
[[arx::opaque]] void swap_back(Ints &a, Ints &b, Int stage) {
  demand(stage != 1);
  std::swap(a, b);
  demand(stage != 2);
}
[[arx::extract]] void twice(Ints &a, Ints &b, Int stage) {
  std::swap(a, b);
  demand(stage != 0);
  swap_back(a, b, stage);
  check(stage != 3);
}

int main() {
  for (Int stage = 0; stage < 5; ++stage) {
    Ints a{1, 2};
    Ints b{3, 4, 5};
    show_outcome("twice", [&] { twice(a, b, stage); });
    show("twice", a, b);
  }
}
