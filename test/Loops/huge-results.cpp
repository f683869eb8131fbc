// A result beyond the last cache is streamed, wherever it starts in a line.
// RUN: %arx -O2 -march=native %s %link -o %t \
// RUN:   -fplugin-arg-arrextract-print-after=schedule,lower 2> %t.ir
// RUN: FileCheck %s --check-prefix=PLAN < %t.ir
// RUN: FileCheck %s --check-prefix=LOOPS < %t.ir
// RUN: %t | FileCheck %s

#include "Inputs/guarded.hpp"
#include <vector>

// PLAN-LABEL: plan twice{{$}}
// PLAN: stream stores from-bytes={{[0-9]+}} prefetch=%a
// LOOPS-LABEL: task twice.loop.0
// LOOPS: store {{.*}} streaming
// LOOPS: fence
[[arx::extract]] void twice(View<float, n> a, Ref<float, n> out) {
  out = a + a;
}

// PLAN-LABEL: plan twice_by_rows{{$}}
// PLAN: stream from-bytes
// PLAN: stream stores prefetch=%a
// LOOPS-LABEL: task twice_by_rows.loop.0
// LOOPS: store {{.*}} streaming
// LOOPS: fence
[[arx::extract]] void twice_by_rows(View<float, m, n + 1> a,
                                    Ref<float, m, n + 1> out) {
  out = imap(a.extent(0), [&](Int i) {
    const float two = max(a(i)) >= 0 ? 2 : 0;
    return a(i) * two;
  });
}

// Rows that share their loads are streamed only if all are aligned.
// PLAN-LABEL: plan twice_from_rows{{$}}
// PLAN: stream stores from-bytes
// LOOPS-LABEL: task twice_from_rows.loop.0
// LOOPS: store {{.*}} streaming
// LOOPS: fence
[[arx::extract]] void twice_from_rows(View<float, m, n> a,
                                      Ref<float, m, n> out) {
  out = imap(a.shape(), [&](Int i, Int j) {
    return sum(3, [&](Int p) {
      return a(std::clamp<Int>(i + p - 1, 0, a.extent(0) - 1), j) *
             static_cast<float>(p % 2 * 2);
    });
  });
}

int main() {
  constexpr Int rows = 4000;
  constexpr Int cols = 4003;
  std::vector<float> a(rows * cols);
  for (Int i = 0; i < rows * cols; ++i)
    a[i] = static_cast<float>(i % 1021);

  // CHECK-COUNT-8: wrong: 0
  for (Int start : {1, 6})
    for (int way = 0; way < 4; ++way) {
      std::vector<float> out(rows * cols + 16, -1);
      float *to = &out[start];
      if (way == 0)
        twice(a, {to, rows * cols});
      else if (way == 1)
        twice_by_rows({a.data(), rows, cols}, {to, rows, cols});
      else if (way == 2)
        twice_from_rows({a.data(), rows, cols}, {to, rows, cols});
      else
        twice_from_rows({a.data(), cols, rows}, {to, cols, rows});
      Int wrong = 0;
      for (Int i = -start; i + start < std::ssize(out); ++i)
        wrong += out[start + i] != (i >= 0 && i < rows * cols ? 2 * a[i] : -1);
      show("wrong", wrong);
    }
}
