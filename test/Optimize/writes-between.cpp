// Nothing is fused, shared, hoisted or left uncopied across a write that it
// reads.
// RUN: %compare %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] float fused(Ref<float, n + 1> r) {
  const auto doubled = 2 * r;
  r(0) = 100;
  return sum(doubled);
}

[[arx::extract]] void fused_in_loop(Ref<float, n> r) {
  const auto old = reverse(r);
  for (Int i = 0; i < r.extent(0); ++i)
    r(i) = old(i);
}

[[arx::extract]] float shared(Ref<float, n + 1> r, bool writes) {
  const float before = sum(r) + r(0);
  if (writes)
    r(0) += 8;
  return sum(r) + r(0) - before;
}

[[arx::extract]] void hoisted(Ref<float, n> r) {
  for (Int i = 0; i < r.extent(0); ++i)
    r(i) = max(r) / 2 + 1;
}

[[arx::extract]] Array<float, n + 1> copied(View<float, n + 1> a) {
  Array<float, n + 1> x = exp(a);
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
  const Array<float, n + 1> kept = x;
  Array<float, n + 1> changed = x;
  changed(0) = 7;
  Array<float, n + 1> again = changed;
  again(0) += 1;
  return kept + changed * again;
}

[[arx::extract]] float fresh_each_time(View<float, n + 1> a) {
  float total = 0;
  for (Int t = 0; t < 3; ++t) {
    Array<float, n + 1> x = a;
    x(0) += 1;
    total += x(0) * sum(x);
  }
  return total;
}

[[arx::extract]] float updated_under_view(View<float, 2, n> a) {
  Array<float, 2, n> x = a;
  const View<float, n> row = x(1);
  x += a;
  return sum(row) + sum(x);
}

int main() {
  for (const Int size : sizes) {
    auto r = sample(size + 1);
    show("copies", copied(r), fresh_each_time(r),
         updated_under_view(sample(2, size)));
    show("fused", fused(r));
    fused_in_loop(r);
    show("shared", shared(r, false));
    show("shared", shared(r, true));
    hoisted(r);
    show("r", r);
  }
}
