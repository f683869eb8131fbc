// A result beyond the last cache is streamed, wherever it starts in a line.
// RUN: %arx -O2 -march=native %s %link -o %t
// RUN: %t | FileCheck %s

#include "Inputs/guarded.hpp"
#include <vector>

[[arx::extract]] void twice(View<float, n> a, Ref<float, n> out) {
  out = a + a;
}

[[arx::extract]] void twice_by_rows(View<float, m, n + 1> a,
                                    Ref<float, m, n + 1> out) {
  out = imap(a.extent(0), [&](Int i) {
    const float two = max(a(i)) >= 0 ? 2 : 0;
    return a(i) * two;
  });
}

int main() {
  constexpr Int rows = 4001;
  constexpr Int cols = 4003;
  std::vector<float> a(rows * cols);
  for (Int i = 0; i < rows * cols; ++i)
    a[i] = static_cast<float>(i % 1021);

  // CHECK-COUNT-4: wrong: 0
  for (Int start : {1, 6})
    for (bool by_rows : {false, true}) {
      std::vector<float> out(rows * cols + 16, -1);
      if (by_rows)
        twice_by_rows({a.data(), rows, cols}, {&out[start], rows, cols});
      else
        twice(a, {&out[start], rows * cols});
      Int wrong = 0;
      for (Int i = -start; i + start < std::ssize(out); ++i)
        wrong += out[start + i] != (i >= 0 && i < rows * cols ? 2 * a[i] : -1);
      show("wrong", wrong);
    }
}
