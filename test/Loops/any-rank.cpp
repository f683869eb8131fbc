// Code of any rank is compiled once, and still runs in vectors.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

constexpr Sizes<"s"> s;
constexpr Sizes<"t"> t;

// CHECK-LABEL: plan scale
// CHECK: imap
// CHECK-NEXT: columns {{%[0-9]+}} lanes=4
[[arx::extract]] void scale(View<float, s> a, Ref<float, s> out) {
  out = a * 2.0F + out;
}

// CHECK-LABEL: plan dot
// CHECK: reduce {{%[0-9]+}} {{%[0-9]+}}
// CHECK-NEXT: columns {{%[0-9]+}} lanes=4
[[arx::extract]] float dot(View<float, s> a, View<float, s> b) {
  return sum(a * b);
}

// CHECK-LABEL: plan conv
// CHECK: imap
// CHECK-NEXT: columns {{%[0-9]+}} lanes=4
[[arx::extract]] Array<float, s - t + 1> conv(View<float, t> w,
                                              View<float, s> a) {
  expects(w.rank() == a.rank() && w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](auto i) {
    return sum(w.shape(), [&](auto j) { return w(j) * a(i + j); });
  });
}

// CHECK-LABEL: plan pad
[[arx::extract]] Array<float, s + t> pad(View<float, s> a, View<float, t> by) {
  expects(a.rank() == by.rank());
  return imap(a.shape() + by.shape(),
              [&](auto i) { return i < a.shape() ? a(i) : -1.0F; });
}

[[arx::extract]] auto turn(View<float, s> a) { return transpose(a); }

[[arx::extract]] Array<float, s> row_sums(View<float, s, n> a) {
  return imap(drop_last<1>(a.shape()), [&](auto i) { return sum(a.sub(i)); });
}

[[arx::extract]] Array<float, t, s> outer(View<float, t> a, View<float, s> b) {
  return stack(a.shape(), b.shape(), [&](auto i) { return a(i) * b; });
}

[[arx::extract]] Array<float, s> iterate(View<float, s> a, Nat steps) {
  return fold(steps, a, [&](const auto &x, Int) { return x * 0.5F + a; });
}

// CHECK-LABEL: plan every_other
// CHECK: shuffled %planes
[[arx::extract]] Array<float, s, m, n>
every_other(View<float, s, m, 2 * n> planes) {
  const auto [rows, cols] = take_last<2>(planes.shape());
  return imap(drop_last<2>(planes.shape()), rows, cols / 2,
              [&](auto b, Int i, Int j) { return planes(b, i, 2 * j + 1); });
}

// CHECK-LABEL: plan along_axes
[[arx::extract]] auto along_axes(View<float, s> a, Int axis) {
  expects(0 <= axis && axis < a.rank());
  return std::tuple(sum(a, along(0)), sum(a, along(-1)), max(a, along(axis)),
                    reverse(a, along(axis)), rotate(3, a));
}

void try_all(auto a, auto w) {
  auto out = guarded(a);
  scale(a, out);
  scale(out, out);
  show("flat", digest(out), dot(a, out), digest(iterate(a, 3)));
  show("shapes", digest(pad(a, w)), digest(turn(a)), digest(outer(w, a)));
  if (a.size() > 0)
    show("conv", digest(conv(w, a)));
  if constexpr (decltype(a)::static_rank > 0)
    show("row_sums", row_sums(a));
  for (Int axis = 0; axis < a.rank(); ++axis)
    std::apply([](const auto &...parts) { show("axes", digest(parts)...); },
               along_axes(a, axis));
}

int main() {
  on_both_sides([] {
    try_all(fresh(), fresh());
    for (Int size : {0, 2, 7, 67}) {
      try_all(fresh(size), fresh(2));
      try_all(fresh(5, size), fresh(3, 2));
      try_all(fresh(3, size, 19), fresh(2, 1, 4));
      show("every_other", digest(every_other(fresh(3, 2 * size))),
           digest(every_other(fresh(2, 2, 3, 2 * size))));
    }
    try_all(fresh(140, 333), fresh(2, 2));
  });
}
