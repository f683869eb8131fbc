// A lambda that is passed to itself ends, although its first call may be given
// two closures with different captures.
// RUN: %compare %s > %t
// RUN: not %arx -fsyntax-only -DENDLESS %s 2>&1 | FileCheck %s

#include "kernel.hpp"

#ifdef ENDLESS
constexpr Int step = 0;
#else
constexpr Int step = 1;
#endif

// CHECK: error: could not decide whether the recursion {{.*}} terminates
[[arx::extract]] void add_to_each(Ref<Int, n> a, const Int &amount) {
  const auto from = [&](auto self, Nat i) -> void {
    if (i >= a.size())
      return;
    a(i) += amount;
    self(self, i + step);
  };
  from(from, 0);
}

int main() {
  auto a = sample<Int>(9);
  add_to_each(a, 4);
  add_to_each(a, a(3));
  show("a", a);
}
