// Under -fwrapv, signed arithmetic is checked only where a proof needs it.
// RUN: %compare-all -fwrapv %s
// RUN: %arx -fno-strict-overflow -DFAILING %s %link -o %t
// RUN: %t | FileCheck %s

#include "kernel.hpp"

[[arx::extract]] Array<Int, 64> buckets(View<Int, n> keys) {
  Array<Int, 64> counts;
  for (int i = 0; i < keys.size(); ++i)
    counts((keys(i) * 0x5851F42D4C957F2D + 1) >> 20 & 63) += 1;
  return counts;
}

[[arx::extract]] int by_remainder(View<int, n + 1> table, int seed) {
  const Int size = table.size();
  const int mixed = -(seed * 1103515245 + 12345);
  return table((mixed % size + size) % size);
}

[[arx::extract]] int detects(View<int, 2> a, int x) {
  return x + 1 < x ? a(0) : a(1);
}

[[arx::extract]] auto counters(View<int, 16> a, Nat count) {
  int weyl = 7;
  Int wide = 5;
  Int total = 0;
  for (Int i = 0; i < count; ++i, weyl += 0x61C88647, wide -= INT64_MAX / 3)
    total += a(weyl & 15) + a(wide & 15);
  return std::tuple{total, weyl, wide};
}

[[arx::extract]] int of_sum(View<int, 4> a, View<Nat, n> sizes) {
  const Int total = sum(sizes);
  return a(total < 0 ? 0 : total % 4);
}

// The hash may wrap, but the proof rests on `i + 1` not doing so.
[[arx::extract]] int both(View<int, 16> table, View<int, n> a, Nat i, int key) {
  return table(key * key & 15) + (i + 1 < a.size() ? a(i) : 0);
}

// A sum that a loop tests is checked like its counter.
[[arx::extract]] int shifted(View<int, 8> a, int first, int shift) {
  int total = 0;
  for (int i = first; i - shift < 8; i += 2)
    if (const int j = i - shift; j >= 0)
      total += a(j);
  return total;
}

[[arx::extract]] int windows(View<int, n> a, int end) {
  int total = 0;
  for (int i = 0; i + 4 <= end; i += 4)
    total += i < a.size() ? a(i) : 1;
  for (Int i = 0; i + 1 < a.size(); ++i)
    total += a(i + 1) - a(i);
  return total;
}

[[arx::extract]] int passes(int first, int ahead, int end) {
  int count = 0;
  for (int i = first; i + ahead < end; ++i)
    ++count;
  return count;
}

int main() {
  const auto a = sample<int>(16);
  for (const int x : {0, 77777, INT32_MAX, INT32_MIN})
    show("scalars", by_remainder(a, x), detects(sample<int>(2), x),
         both(a, a, 3, x));
  show("loops", buckets(sample<Int>(67)), counters(a, 67),
       of_sum(sample<int>(4), full(2, INT64_MAX)));
  show("sums", shifted(sample<int>(8), -3, 2), windows(a, 30), passes(1, 2, 9));
#ifdef FAILING
  // CHECK: below: contract_error
  show_outcome("below", [] { shifted(sample<int>(8), INT32_MIN, 5); });
  // CHECK: above: contract_error
  show_outcome("above", [] { passes(INT32_MAX - 9, 12, INT32_MIN + 5); });
  // CHECK: last: contract_error
  show_outcome("last", [&] { windows(a, INT32_MAX); });
  // CHECK: needed: contract_error
  show_outcome("needed", [&] { both(a, a, INT64_MAX, 1); });
#endif
}
