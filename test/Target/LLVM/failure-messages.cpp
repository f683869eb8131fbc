// A failed check names the function, the relation and the values, and frees
// every buffer, from inside a parallel loop too.
// RUN: %arx -O1 -fsanitize=address %s %link -o %t
// RUN: env ASAN_OPTIONS=allocator_may_return_null=1 %t | FileCheck %s

#include "harness.hpp"

using namespace arx;
constexpr Size<"n"> n;

[[arx::extract]] float dot(View<float, n> a, View<float, n> b) {
  return sum(a * b);
}

[[arx::extract]] float root(float x, unsigned count) {
  expects(x >= 0 || count < 5);
  return std::sqrt(x);
}

[[arx::extract]] Array<float, n> gather(View<float, n> a, View<Int, n> at) {
  auto totals = scan(std::plus<>(), a);
  return imap(at.extent(0), [&](Int i) {
    Int j = at(i);
    check(0 <= j && j < a.extent(0));
    return std::exp(totals(j));
  });
}

int main() {
  Array<float, dyn> three(3);
  Array<float, dyn> four(4);
  // CHECK: lengths: dot: {{.*}}b.extent(0){{.*}}, which fails for {{.*}} = {{[34]}}, {{.*}} = {{[34]}}
  harness::show_failure("lengths", [&] { dot(three, four); });
  // CHECK-NEXT: scalars: root: {{.*}}, which fails for x = -0.1, count = 4000000000
  harness::show_failure("scalars", [] { root(-0.1F, 4000000000U); });

  Array<float, dyn> a(1000000);
  Array<Int, dyn> at(1000000);
  at(400000) = -7;
  at(500001) = -8;
  // CHECK-NEXT: first: gather: {{.*}} j = -7
  harness::show_failure("first", [&] { gather(a, at); });
}
