// Arrays, writes and carried values that nothing needs are removed.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

// CHECK-LABEL: entry unused(
// CHECK-NOT: {{imap|store|exp|sin}}
// CHECK: = for
// CHECK-NOT: {{imap|store|exp|sin}}
[[arx::extract]] float unused(View<float, n> a) {
  auto scratch = exp(a);
  float kept = 0, dropped = 1;
  for (Int i = 0; i < a.extent(0); ++i) {
    scratch(i) = kept;
    dropped = std::sin(dropped + a(i));
    kept = kept / 2 + a(i);
  }
  return kept;
}

// CHECK-LABEL: entry indirectly_used(
// CHECK: store
[[arx::extract]] float indirectly_used(View<float, n + 1> a) {
  Array<float, n + 1> scratch = a;
  float x = 0, y = 1;
  for (Int i = 0; i < a.extent(0); ++i) {
    x = y + scratch(0);
    y = a(i);
    scratch(0) = y / 2;
  }
  return x;
}

// CHECK-LABEL: entry repeated(
// CHECK-COUNT-1: = reduce
// CHECK-NOT: = reduce
[[arx::extract]] float repeated(View<float, n> a) { return sum(a) * sum(a); }

int main() {
  for (const Int size : sizes) {
    const auto a = sample(size + 1);
    show("live", unused(sample(size)), indirectly_used(a), repeated(a));
  }
}
