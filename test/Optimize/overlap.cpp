// Arguments that overlap give the same values as without the plugin.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry pure({{.*}} on_overlap(copy_inputs)
[[arx::extract]] void pure(View<float, n> a, Ref<float, n> r) {
  r = reverse(a) + a;
}

// CHECK-LABEL: entry stores({{.*}} on_overlap(run_twin)
// CHECK: assign %r
// CHECK-LABEL: internal stores#1(
// CHECK-NOT: independent
[[arx::extract]] void stores(View<float, n> a, Ref<float, n> r) {
  for (Int i = 0; i < a.extent(0); ++i)
    r(i) = a(i) + 1;
}

// CHECK-LABEL: entry read_later({{.*}} on_overlap(run_twin)
[[arx::extract]] float read_later(View<float, n> a, Ref<float, n> r) {
  const auto before = 3 * a;
  const float first = sum(a);
  r = -a;
  return sum(a) - first + sum(before);
}

// CHECK-LABEL: entry two_outputs({{.*}} on_overlap(run_twin)
[[arx::extract]] void two_outputs(Ref<float, n> p, Ref<float, n> q) {
  p = q + 1;
  q = p * q;
}

[[arx::opaque]] void shift(View<float, n> from, Ref<float, n> to) {
  for (Int i = 1; i < to.extent(0); ++i)
    to(i) = from(i - 1);
}

[[arx::extract]] void passes_one_twice(Ref<float, n> r) { shift(r, r); }

[[arx::extract]] void scatter(View<Fin<n>, m> index, Ref<Int, n> r) {
  for (Int i = 0; i < index.extent(0); ++i)
    r(index(i)) = Int{1} << 40;
}

int main() {
  for (const Int size : sizes)
    for (const Int offset : {Int{0}, Int{1}, Int{3}, size + 3}) {
      auto memory = sample(2 * size + 3);
      const Ref<float, dyn> low{memory.data(), size};
      const Ref<float, dyn> high{memory.data() + offset, size};
      pure(low, high);
      stores(low, high);
      show("later", read_later(low, high));
      two_outputs(low, high);
      show("memory", memory);
      passes_one_twice(low);
      show("twice", low);
    }
  // The second version makes the entry checks too.
  auto shared = sample(9);
  show_outcome("unequal", [&] { stores(shared, {shared.data(), 4}); });
  // The first store turns the second index into one that is out of bounds.
  Array<Int, dyn> index{1, 0};
  show_outcome("scatter", [&] { scatter({index.data(), 2}, index); });
}
