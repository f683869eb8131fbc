// An input is read in place only if it is the very output, extents included.
// RUN: %compare-all %s -fplugin-arg-arrextract-shrink=256

#include "Inputs/guarded.hpp"

[[arx::extract]] void shift(StridedView<int, m, 2 * n> a, Ref<int, m, n> out) {
  out = imap(out.extent(0), [&](Int i) {
    const int total = static_cast<int>(sum(a(i)));
    return imap(out.extent(1), [&](Int j) { return a(i, j) + total; });
  });
}

int main() {
  for (Int width : {1, 5, 40})
    for (int round = 0; round < 20; ++round) {
      auto all = sample<int>(301, width);
      shift({all.data(), {300, 2 * width}, {width, 1}},
            {all.data(), 300, width});
      show("shift", digest(all));
    }
}
