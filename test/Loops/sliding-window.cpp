// A costly first stage is kept in a sliding window, not stored whole.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan smooth
// CHECK: array %across window
[[arx::extract]] void smooth(View<float, m + 4, n + 2> a,
                             Ref<float, m, n> out) {
  auto across = imap(a.extent(0), out.extent(1), [&](Int i, Int j) {
    return std::exp(a(i, j)) + std::tanh(a(i, j + 2));
  });
  out = imap(out.shape(), [&](Int i, Int j) {
    return sum(5, [&](Int p) { return across(i + p, j); });
  });
}

// CHECK-LABEL: plan chain
// CHECK: array %first window
// CHECK: array %second window
[[arx::extract]] Array<float, n> chain(View<float, n> a) {
  const Int last = a.extent(0) - 1;
  auto near = [&](const auto &x, Int i) {
    return x(std::max<Int>(i - 2, 0)) + x(i) + x(std::min(i + 1, last));
  };
  auto first = imap(a.extent(0), [&](Int i) { return std::exp(a(i)); });
  auto second =
      imap(a.extent(0), [&](Int i) { return std::log(near(first, i)); });
  return imap(a.extent(0), [&](Int i) { return near(second, i) * first(i); });
}

// CHECK-LABEL: plan in_place
// CHECK: array %old heap
[[arx::extract]] void in_place(Ref<float, m, n> a) {
  auto old = imap(a.shape(), [&](Int i, Int j) { return std::exp(a(i, j)); });
  a = imap(a.shape(), [&](Int i, Int j) {
    return old(i, j) - old(std::max<Int>(i - 30, 0), j) + old(i / 2, j);
  });
}

int main() {
  on_both_sides([] {
    for (Int height : {0, 1, 9, 150})
      for (Int width : {0, 1, 31, 700}) {
        auto out = fresh(height, width);
        smooth(fresh(height + 4, width + 2), out);
        show("smooth", digest(out));
        out = sample(height, width);
        in_place(out);
        show("in_place", digest(out + 9.0F));
      }
    for (Int size : {0, 1, 2, 67, 4097, 100003})
      show("chain", digest(chain(fresh(size))));
  });
}
