// Loops that fill a local array, or a box in it, are fused like an imap; near
// misses stay loops.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry two_stages(
// CHECK-COUNT-1: = imap
// CHECK-NOT: {{= imap|store}}
[[arx::extract]] Array<float, m, n> two_stages(View<float, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<float, m, n> t(rows, cols), r(rows, cols);
  for (Int i = 0; i < rows; ++i)
    for (Int j = 0; j < cols; ++j)
      t(i, j) = 2 * a(i, j);
  for (int i = 0; i < rows; ++i)
    for (int j = 0; j < cols; ++j)
      r(i, j) += t(i, j) + float(i);
  return r;
}

// CHECK-LABEL: entry all_but_first(
// CHECK-COUNT-1: = imap
// CHECK-NOT: {{= imap|store}}
[[arx::extract]] Array<float, n> all_but_first(View<float, n> a) {
  Array<float, n> r = -a;
  for (Int i = 1; i < a.extent(0); ++i)
    r(i) = a(i);
  return r;
}

// CHECK-LABEL: entry interior(
// CHECK-COUNT-1: = imap
// CHECK-NOT: {{= imap|store}}
[[arx::extract]] Array<int, m, n> interior(View<int, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<int, m, n> r = a;
  for (int i = 1; i < rows - 1; ++i)
    for (int j = 2; j < cols - 1; ++j)
      r(i, j) += a(i - 1, j) - a(i + 1, j) * a(i, j - 2);
  return r;
}

// The rows run past the array, and only they make the division safe.
// CHECK-LABEL: entry odd_box(
// CHECK-NOT: store
[[arx::extract]] Array<int, m, n> odd_box(View<int, m, n> a, Nat last) {
  const auto [rows, cols] = a.shape();
  Array<int, m, n> r(rows, cols);
  for (Int i = 0; i < last; ++i)
    for (Int j = 0; j < std::min(cols / last, rows - last + 1); ++j)
      r(i, j) = a(i, j);
  return r;
}

// CHECK-LABEL: entry fails_past_the_end(
// CHECK: store
[[arx::extract]] Array<float, n> fails_past_the_end(View<float, n> a, Nat end) {
  Array<float, n> r(a.extent(0));
  for (Int i = 1; i < end; ++i) {
    check(i < a.extent(0));
    r(i) = a(i);
  }
  return r;
}

// CHECK-LABEL: entry source_changes(
// CHECK: store
[[arx::extract]] Array<float, n> source_changes(Ref<float, n> a) {
  Array<float, n> r = a;
  a = 2 * a;
  for (Int i = 1; i < a.extent(0); ++i)
    r(i) += a(i - 1);
  return r;
}

// CHECK-LABEL: entry triangle(
// CHECK: store
[[arx::extract]] Array<float, n, n> triangle(View<float, n> a) {
  Array<float, n, n> r(a.extent(0), a.extent(0));
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 0; j < i; ++j)
      r(i, j) = a(i) - a(j);
  return r;
}

[[arx::extract]] Array<float, n> reads_earlier(View<float, n> a) {
  Array<float, n> r(a.extent(0));
  for (Int i = 0; i < a.extent(0); ++i)
    r(i) = r(i / 2) + a(i);
  return r;
}

[[arx::extract]] Array<float, n, n> viewed_before(View<float, n, n> a) {
  const Int size = a.extent(0);
  expects(size > 0);
  Array<float, n, n> r(size, size);
  const View<float, dyn> first = r(0);
  for (Int i = 0; i < size; ++i)
    for (Int j = 0; j < size; ++j)
      r(i, j) = a(j, i);
  return r * sum(first);
}

// Each row has memory that its passes share.
// CHECK-LABEL: entry running_sums(
// CHECK-COUNT-2: for
[[arx::extract]] Array<int, m, n> running_sums(View<int, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<int, m, n> r(rows, cols);
  for (Int i = 0; i < rows; ++i) {
    Array<int, dyn> before(cols + 1);
    for (Int j = 0; j < cols; ++j) {
      before(j + 1) = before(j) + a(i, j);
      r(i, j) = before(j + 1);
    }
  }
  return r;
}

[[arx::extract]] Array<int, m, n> ring_in_box(View<int, m, n> a) {
  const auto [rows, cols] = a.shape();
  Array<int, m, n> r(rows, cols);
  for (Int i = 1; i < rows; ++i) {
    Array<int, 3> last{0, 0, 0};
    for (Int j = 0; j < cols; ++j) {
      last(j % 3) = a(i, j);
      r(i, j) = last(0) + last(1) + last(2);
    }
  }
  return r;
}

int main() {
  for (const Int size : sizes) {
    const auto v = sample(size);
    show("raised", two_stages(sample(3, size)), two_stages(sample(size, 2)));
    show("box", all_but_first(v), interior(sample<int>(size % 6, size)),
         odd_box(sample<int>(3, size), size % 5));
    show_outcome("past the end",
                 [&] { return fails_past_the_end(v, size + 2); });
    auto changed = sample(size);
    show("near a box", fails_past_the_end(v, size), source_changes(changed),
         triangle(sample(size % 9)));
    show("rows' memory", running_sums(sample<int>(2, size)),
         ring_in_box(sample<int>(3, size)));
    show("kept", reads_earlier(v),
         viewed_before(sample(size % 9 + 1, size % 9 + 1)));
  }
}
