// A large constant is data: it is listed once, and no call builds or copies it.
// RUN: %compare-all %s
// RUN: %arx -O2 -c -o %t.o -fplugin-arg-arrextract-print-after=optimize %s 2>&1 | FileCheck %s --check-prefix=CORE
// RUN: %arx -O2 -DCOUNTING %s %link -o %t
// RUN: %t | FileCheck %s

#include "allocations.hpp"
#include "kernel.hpp"

constexpr auto squares = [] {
  std::array<Int, 6000> all{};
  for (Int i = 0; i < 6000; ++i)
    all[i] = i * i;
  return all;
}();

struct Grid {
  double cells[80][64];
};
constexpr Grid grid = [] {
  Grid all{};
  for (int i = 0; i < 80 * 64; ++i)
    all.cells[i / 64][i % 64] = i;
  return all;
}();

// CORE-LABEL: often
// CORE: literal
// CORE-NOT: literal
[[arx::extract]] Int often(View<std::uint8_t, n> a) {
  Int total = squares[a.size() % 6000];
  for (const Int x : a)
    total += x > 50 ? squares[20 * x] : squares[x] - squares.back();
  return total;
}

// CORE-LABEL: on_two_axes
[[arx::extract]] double on_two_axes(View<std::uint8_t, n> a) {
  return sum(a.size(), [&](Int i) { return grid.cells[a(i) % 80][i % 64]; });
}

[[arx::extract]] Int by_reference(bool first, Fin<6000> i) {
  const Int &chosen = first ? squares.front() : squares[i];
  return chosen + 1;
}

[[arx::extract]] Int changes_a_copy(Fin<6000> i) {
  auto own = squares;
  own[i] = -1;
  return own[i] + own[7] + squares[i];
}

int main() {
  const auto a = sample<std::uint8_t>(67);
  for (const Int i : {7, 5999})
    show("tables", often(a), on_two_axes(a), by_reference(i == 7, i),
         changes_a_copy(i));
#ifdef COUNTING
  const long before = heap::made;
  show("read", often(a), on_two_axes(a), by_reference(false, 3));
  // CHECK: blocks: 0
  show("blocks", heap::made - before);
#endif
}
