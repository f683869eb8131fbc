// Loops that count, in any of the usual ways, become a For with the same trips.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=normalise 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry upwards(
// CHECK-NOT: loop {{.*[{]}}
[[arx::extract]] void upwards(Ref<Int, n> r) {
  const Int size = r.extent(0);
  for (Int i = 0; i < size; ++i)
    r(i) += i;
  for (int i = 1; i <= size; i++)
    r(i - 1) += 2 * i;
  for (Int i = 0; i != size; ++i)
    r(i) += 3;
  for (Int i = 0; size > i + 1; i += 2)
    r(i + 1) += r(i);
  for (Int i = 0; i + 3 <= size; i += 3)
    r(i + 2) -= r(i);
}

// CHECK-LABEL: entry downwards(
// CHECK-NOT: loop {{.*[{]}}
[[arx::extract]] void downwards(Ref<Int, n> r) {
  for (Int i = r.extent(0) - 1; i >= 1; --i)
    r(i - 1) += r(i) % 7;
  for (Int i = r.extent(0); i > 0; i -= 3)
    r(i - 1) += i;
  for (Int i = r.extent(0); i-- > 0;)
    r(i) ^= i;
  for (Int i = r.extent(0); i-- > 0;)
    if (++r(i) > r(0))
      continue;
}

// CHECK-LABEL: entry unsigned_counters(
// CHECK-NOT: loop {{.*[{]}}
[[arx::extract]] void unsigned_counters(Ref<Int, n> r) {
  const auto size = static_cast<std::size_t>(r.extent(0));
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = i + 1; j < size; ++j)
      r(j) += r(i) & 3;
  for (unsigned i = 0; i < size; ++i)
    r(i) += i;
  for (std::size_t i = size; i-- > 0;)
    r(i) += 5;
}

// CHECK-LABEL: entry after(
// CHECK-NOT: loop {{.*[{]}}
[[arx::extract]] std::tuple<Int, Int, int, Int> after(int low, int high,
                                                      int step) {
  expects(step > 0);
  Int i = low, twice = 5, total = 0;
  int down = 100;
  for (; i < high; i += step, twice += 2, --down)
    total += i * twice + down;
  return {i, twice, down, total};
}

// CHECK-LABEL: entry bound_in_memory(
// CHECK-NOT: loop {{.*[{]}}
[[arx::extract]] void bound_in_memory(View<Fin<n + 1>, m + 1> starts,
                                      View<float, n> x, Ref<float, m> sums) {
  for (Int i = 0; i < sums.extent(0); ++i)
    for (Int p = starts(i); p < starts(i + 1); ++p)
      sums(i) += x(p);
}

// CHECK-LABEL: entry with_break(
// CHECK: loop {{.*[{]}}
[[arx::extract]] Int with_break(View<Int, n> a) {
  Int i = 0;
  for (; i < a.extent(0); ++i)
    if (a(i) > 80)
      break;
  return i;
}

int main() {
  for (const Int size : sizes) {
    auto r = sample<Int>(size);
    show("break", with_break(r));
    upwards(r);
    show("up", r);
    downwards(r);
    show("down", r);
    unsigned_counters(r);
    show("unsigned", r);
    const auto starts = sample_in(0, size + 1, 6);
    auto sums = sample(5);
    bound_in_memory({starts.data(), 6}, sample(size), sums);
    show("memory", sums);
  }
  for (const int low : {-7, 0, 9})
    for (const int high : {-8, 0, 1, 20})
      for (const int step : {1, 3, INT32_MAX})
        show("after", after(low, high, step));
}
