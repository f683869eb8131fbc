// A test on the counter of a loop whose bounds move with the row is not taken
// to have one outcome for a run of rows.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

/// The rows are the inner loop, so that only the plan moves `weigh` out of the
/// columns.
inline void blur(View<int, m + 4, n> a, Ref<int, m, n> out, auto weigh) {
  for (Int j = 0; j < out.extent(1); ++j)
    for (Int i = 0; i < out.extent(0); ++i)
      out(i, j) = weigh(i) + a(i, j) + a(i + 1, j) + a(i + 2, j) + a(i + 3, j) +
                  a(i + 4, j);
}

[[arx::extract]] void in_order(View<int, m + 4, n> a, View<int, m> w,
                               Ref<int, m, n> out) {
  blur(a, out, [&](Int i) {
    int z = 0;
    for (Int q = 0; q < i; ++q)
      z = z / 2 + (2 * q < i + 5 ? w(q) : 1000);
    return z;
  });
}

[[arx::extract]] void guarded_read(View<int, m + 4, n> a, View<int, k> w,
                                   Ref<int, m, n> out) {
  blur(a, out, [&](Int i) {
    return static_cast<int>(sum(i, [&](Int q) {
      const Int at = 3 * q - i;
      return 0 <= at && at < w.size() ? w(at) : 7;
    }));
  });
}

int main() {
  const auto a = sample<int>(104, 37);
  auto out = sample<int>(100, 37);
  in_order(a, sample<int>(100), out);
  show("in_order", digest(out));
  guarded_read(a, sample<int>(9), out);
  show("guarded_read", digest(out));
}
