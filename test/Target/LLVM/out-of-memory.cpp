// Whichever allocation fails, the caller gets std::bad_alloc and nothing leaks.
// RUN: %arx -O2 %s %link -o %t && %t | FileCheck %s

#include "allocations.hpp"
#include <arx/arx.hpp>
#include <cstdio>
#include <vector>

using namespace arx;
constexpr Size<"n"> n;

[[arx::extract]] auto both(View<float, n> a) {
  auto totals = scan(std::plus<>(), a);
  return std::pair(reverse(totals), a + 1);
}

[[arx::extract]] float huge_scratch(Nat size) {
  Array<float, dyn> ones(size + 1);
  for (Int i = 1; i <= size; ++i)
    ones(i) = ones(i / 2) + 1;
  return ones(size);
}

template <class F> void attempt(F f) {
  const long before = heap::live;
  try {
    f();
    std::printf("returned");
  } catch (const std::bad_alloc &) {
    std::printf("bad_alloc");
  }
  std::printf(", %ld live\n", heap::live - before);
}

int main() {
  std::vector<float> a(5000, 1);
  // CHECK-COUNT-2: bad_alloc, 0 live
  // CHECK-NEXT: returned, 0 live
  for (int count : {0, 1, 9}) {
    heap::limit = heap::made + count;
    attempt([&] { both(a); });
  }
  // CHECK-NEXT: bad_alloc, 0 live
  attempt([] { huge_scratch(Int{1} << 55); });
}
