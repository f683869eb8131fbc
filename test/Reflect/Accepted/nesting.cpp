// An imap of arrays flattens, and fewer indices select a sub-array.
// RUN: %compare %s > %t
// RUN: %arx -DEMPTY %s %link -o %t.exe && %t.exe | FileCheck %s

#include "kernel.hpp"

[[arx::extract]] Array<float, m, n> centred(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return a(i) - sum(a(i)); });
}

[[arx::extract]] Array<float, m, n / 2> halves(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return take(a.extent(1) / 2, a(i)); });
}

[[arx::extract]] Array<float, m + 1, n> by_branch(View<float, m + 1, n> a) {
  return imap(a.extent(0), [&](Int i) -> Array<float, dyn> {
    if (i % 2 == 0)
      return reverse(a(i));
    return fold(i, a(i), [](auto row, Int) { return row + 1; });
  });
}

[[arx::extract]] Array<float, s, t> outer(View<float, s> a, View<float, t> b) {
  return imap(a.shape(), [&](auto i) { return a(i) * b; });
}

[[arx::extract]] Array<float, s, t> scaled_cells(View<float, s, t> a,
                                                 View<float, s> by) {
  return imap(by.shape(), [&](auto i) { return a(i) * by(i); });
}

[[arx::extract]] Array<float, n> column_sums(View<float, m + 1, n> a) {
  return sum(a.extent(0), [&](Int i) { return a(i); });
}

[[arx::extract]] Array<Int, m, n, 2> indices(View<float, m, n> a) {
  return imap(a.shape(), [](auto index) { return index; });
}

int main() {
#ifdef EMPTY
  // With no rows to look at, the shape of a row still comes from the proof.
  // CHECK: empty: [ 0 5 ] [ 0 2 ] [ 0 2 3 ]
  show("empty", centred(sample(0, 5)), halves(sample(0, 5)),
       outer(sample(0), sample(2, 3)));
#else
  for (const Int size : sizes) {
    const auto a = sample(3, size);
    show("rows", centred(a), halves(a), by_branch(a), column_sums(a));
    show("ranks", outer(sample(2), a), scaled_cells(a, sample(3)),
         indices(sample(2, size + 1)));
  }
#endif
}
