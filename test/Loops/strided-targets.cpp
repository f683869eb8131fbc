// An array keeps its strides where it is reached by position, has its rank
// hidden, or is lent to another function.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

[[arx::external]] float corner(View<float, m + 1, n + 1> a) {
  return a(a.extent(0) - 1, a.extent(1) - 1);
}

[[arx::extract]] void by_position(View<float, k, m + 1, n + 1> a,
                                  StridedRef<float, k, m + 1, n + 1> out) {
  out = imap(a.extent(0), [&](Int i) {
    Array<float, m + 1, n + 1> plane = a(i) * 2.0F;
    plane(0, 0) = sum(ravel(plane) * ravel(a(i)));
    return plane;
  });
}

[[arx::extract]] void lent(View<float, k, m + 1, n + 1> a,
                           StridedRef<float, k, m + 1, n + 1> out) {
  out = imap(a.extent(0), [&](Int i) {
    Array<float, m + 1, n + 1> plane = a(i) + 1.0F;
    plane(0, 0) = corner(plane);
    return plane;
  });
}

[[arx::extract]] void part(StridedRef<float, k + 1, m + 1, n + 1> a,
                           Fin<4> depth) {
  auto inner = a.sub(take(depth, Vec<3>(a.extent(0) - 1, 0, 0)));
  inner = inner * 3.0F;
  a(a.extent(0) - 1, 0, 0) = 9;
  inner = reverse(ravel(inner))(0) + inner;
}

[[arx::extract]] float stale(StridedRef<float, k + 1, m + 1, n + 1> a,
                             Fin<4> depth) {
  auto inner = a.sub(take(depth, Vec<3>(0, 0, 0)));
  a(0, 0, 0) = 50;
  const auto copy = inner / 2.0F;
  inner = copy;
  return sum(inner);
}

int main() {
  for (Int columns : {1, 3, 19}) {
    const auto a = sample(2, 3, columns);
    auto all = sample(2, 4, 2 * columns + 1);
    const Int row = all.extent(2);
    const StridedRef<float, dyn, dyn, dyn> out = {
        all.data(), {2, 3, columns}, {4 * row, row, 2}};
    by_position(a, out);
    show("by_position", all);
    lent(a, out);
    show("lent", all);
    for (Int depth : {0, 1, 2, 3}) {
      part(out, depth);
      const float all_of_part = stale(out, depth);
      show("part", all_of_part, all);
    }
  }
}
