// The paper's functions give the C++ values, and assert what their types say.
// RUN: %emit_kal %s
// RUN: FileCheck %s < %t/paper.kal
// RUN: %t/calls > %t/expected
// RUN: %kaleidoscope %t/paper.kal < %t/expected | diff - %t/expected
// RUN: not %kaleidoscope %t/paper.kal 'below(3, 3)' 'name_of(2)' 'square(4000000000)' | FileCheck %s --check-prefix=STOP

// STOP-COUNT-3: = stopped

#include "Inputs/calls.hpp"

constexpr Size<"n"> n;

// CHECK-LABEL: def ack (x, y):
[[arx::extract]] Nat ack(Nat x, Nat y) {
  if (x == 0)
    return y + 1;
  if (y == 0)
    return ack(x - 1, 1);
  return ack(x - 1, ack(x, y - 1));
}

[[arx::extract]] Int fib(Nat count, Int a, Int b) {
  return count == 0 ? a : fib(count - 1, b, a + b);
}

[[arx::extract]] Int slow_fib(Nat x) {
  switch (x) {
  case 1:
  case 0:
    return 1;
  default:
    return slow_fib(x - 2) + slow_fib(x - 1);
  }
}

namespace own {
// CHECK-LABEL: def log2 (x):
// CHECK-NEXT: if (x < 2):
// CHECK-NEXT: 0
// CHECK-NEXT: else:
// CHECK: x / 2
[[arx::extract]] Nat log2(Nat x) { return x < 2 ? 0 : 1 + log2(x / 2); }
} // namespace own

// CHECK-LABEL: def square (x):
// CHECK: let [[SQUARE:[a-z]+]] = x * x
// CHECK: assert ([[SQUARE]] < [[SQUARE]] + 1)
[[arx::extract]] Fin<1 + n * n> square(Is<n> x) { return x * x; }

// CHECK-LABEL: def below (limit, x):
// CHECK-NEXT: assert (x < limit)
// CHECK: assert ({{.*}} < limit)
[[arx::extract]] Fin<n> below(Is<n> limit, Fin<n> x) { return limit - 1 - x; }

// CHECK-LABEL: def name_of (bit):
// CHECK-NEXT: assert (bit < 2)
// CHECK: assert (0)
[[arx::extract]] Int name_of(Fin<2> bit) {
  switch (bit) {
  case 0:
    return 10;
  case 1:
    return 20;
  }
  return absurd();
}

int main() {
  for (Int x = 0; x < 12; ++x) {
    SHOW(ack, x % 4, x / 4);
    SHOW(fib, 8 * x, 0, 1);
    SHOW(slow_fib, x);
    show_call("log2", own::log2, x * x * x);
    SHOW(square, x);
    SHOW(below, 12, x);
    SHOW(name_of, x % 2);
  }
}
