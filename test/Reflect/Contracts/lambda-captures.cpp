// A recursive lambda knows the constant extents of what it captures, and the
// written types of the members of its object.
// RUN: %compare %s > %t
// RUN: not %arx -fsyntax-only -DONE_TOO_MANY %s 2>&1 | FileCheck %s

#include "kernel.hpp"

#ifdef ONE_TOO_MANY
constexpr Int bound = 6;
#else
constexpr Int bound = 5;
#endif

[[arx::extract]] void squares(Ref<int, 5> a) {
  const auto down = [&](auto self, Fin<bound> i) -> void {
    // CHECK: [[@LINE+1]]:{{.*}} error: index may be out of bounds
    a(i) = static_cast<int>(i * i);
    if (i > 0)
      self(self, i - 1);
  };
  down(down, 4);
}

struct Line {
  View<float, n> points;

  [[arx::extract]] Array<float, n> turned(Nat times) const {
    const auto turn = [&](auto self, Nat left) -> Array<float, n> {
      if (left == 0)
        return points;
      return reverse(self(self, left - 1));
    };
    return turn(turn, times);
  }
};

int main() {
  Array<int, 5> a;
  squares(a);
  const auto points = sample(7);
  show("results", a, Line{points}.turned(3));
}
