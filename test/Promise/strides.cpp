// Strided views reach the same elements through every kind of call.
// RUN: %compare %s > %t

#include "kernel.hpp"

[[arx::opaque]] float total(StridedView<float, n> line) { return sum(line); }

[[arx::extract]] void fill_from(StridedRef<float, n> line, Nat from) {
  if (from >= line.size())
    return;
  fill_from(line, from + 1);
  line(from) = static_cast<float>(from);
}

[[arx::extract]] Array<float, m> row_totals(StridedView<float, m, n> a,
                                            View<float, m, n> dense) {
  return imap(a.extent(0),
              [&](Int i) { return total(a(i)) + total(dense(i)); });
}

[[arx::extract]] void add_product(StridedView<float, m, k> a,
                                  StridedView<float, k, n> b,
                                  StridedRef<float, m, n> out) {
  out += imap(out.shape(), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

[[arx::extract]] void fill_rows(StridedRef<float, m, n> a) {
  for (Int i = 0; i < a.extent(0); i += 2)
    fill_from(a(i), 1);
}

[[arx::extract]] float run_over(StridedRef<float, m, n> a) {
  float last = 0;
  for (float &x : a)
    last = x = last / 2 + x;
  return last;
}

int main() {
  for (const Int size : sizes) {
    auto whole = sample(size + 3, size + 3);
    const Int pitch = size + 3;
    const StridedRef<float, dyn, dyn> block(&whole(1, 2), {size, size},
                                            {pitch, 1});
    const StridedRef<float, dyn, dyn> turned(whole.data(), {size, size},
                                             {1, pitch});
    const StridedView<float, dyn, dyn> repeated(whole.data(), {size, size},
                                                {0, 1});
    show("totals", row_totals(turned, sample(size, size)));
    add_product(turned, repeated, block);
    show("product", whole);
    fill_rows(turned);
    show("filled", whole);
    const float last = run_over(turned);
    show("range", last, whole);
  }
}
