// A proof may learn from an element that is read and then not needed. The
// checks of its array must not wait for a later reader.
// RUN: %compare %s

#include "kernel.hpp"

#include <climits>

// The type of the element bounds the number that it was made from.
[[arx::extract]] Int refined(View<Int, n + 1> a, View<Int, k> table) {
  const auto places = map(
      [&](Int x) -> Fin<k> {
        check(0 <= x && x < table.size());
        return x;
      },
      a);
  static_cast<void>(places(0));
  const Int first = table(a(0));
  return sum(a.size(), [&](Int i) { return places(i) & first; });
}

// No unsigned number is above the limit, so the comparison goes.
[[arx::extract]] unsigned compared(View<unsigned, n + 1> a, View<int, 4> table,
                                   unsigned limit) {
  const auto raised = map(
      [](unsigned x) {
        check(x < 4);
        return x + (UINT_MAX - 3);
      },
      a);
  const int first = limit == UINT_MAX && raised(0) <= limit ? table(a(0)) : 1;
  return sum(a.size(), [&](Int i) { return raised(i) & first; });
}

[[arx::extract]] int through_copy(View<int, n + 1> a, View<int, 256> table,
                                  int limit) {
  const auto bytes = imap(a.size(), [&](Int i) {
    check(0 <= a(i) && a(i) < 256);
    return imap(1, [&](Int) { return static_cast<std::uint8_t>(a(i)); });
  });
  const auto column = imap(a.size(), [&](Int i) { return bytes(i, 0); });
  const int first =
      a(0) >= 0 && limit == 255 && column(0) <= limit ? table(a(0)) : 1;
  return sum(a.size(), [&](Int i) { return column(i) & first; });
}

int main() {
  const auto table = sample<int>(256);
  const Array<int, 4> four{5, 6, 7, 8};
  const Array<Int, 4> wide{5, 6, 7, 8};
  for (const int x : {2, 1 << 30}) {
    const Array<Int, 1> longs{x};
    const Array<unsigned, 1> naturals{static_cast<unsigned>(x)};
    const Array<int, 1> ints{x};
    show_outcome("refined", [&] { show("sum", refined(longs, wide)); });
    show_outcome("compared",
                 [&] { show("sum", compared(naturals, four, UINT_MAX)); });
    show_outcome("through_copy",
                 [&] { show("sum", through_copy(ints, table, 255)); });
  }
}
