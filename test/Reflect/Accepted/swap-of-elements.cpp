// Swapping two std::arrays calls the elements' own swap.
// RUN: %compare %s

#include <array>
#include <arx/arx.hpp>
#include <cstdio>

struct Slot {
  int id, value;
  friend void swap(Slot &x, Slot &y) { std::swap(x.value, y.value); }
};

[[arx::extract]] int flat(int x) {
  std::array<Slot, 2> a{{{1, x}, {2, 4}}};
  std::array<Slot, 2> b{{{5, 6}, {7, 8}}};
  a.swap(b);
  return 100 * a[1].id + 10 * a[1].value + b[0].value;
}

[[arx::extract]] int nested(int x) {
  std::array<std::array<Slot, 1>, 2> a{};
  std::array<std::array<Slot, 1>, 2> b{};
  a[1][0] = {1, x};
  std::swap(a, b);
  return 10 * a[1][0].id + b[1][0].value;
}

int main() { std::printf("%d %d\n", flat(3), nested(3)); }
