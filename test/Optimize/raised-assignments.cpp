// Loops that fill a whole parameter are an assignment; near misses stay loops.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry window(
// CHECK-NOT: store
// CHECK: assign %o
[[arx::extract]] void window(View<float, m + 2, n + 2> a, Ref<float, m, n> o) {
  for (Int i = 0; i < o.extent(0); ++i)
    for (Int j = 0; j < o.extent(1); ++j) {
      float total = o(i, j);
      for (Int p = 0; p < 3; ++p)
        for (Int q = 0; q < 3; ++q)
          total = (total / 2) + a(i + p, j + q);
      o(i, j) = total;
    }
}

// CHECK-LABEL: entry add(
// CHECK-NOT: store
// CHECK: assign %o
[[arx::extract]] void add(View<int, n> a, Ref<int, n> o) {
  for (Int i = 0; i < a.size(); ++i)
    o(i) += a(i);
}

// CHECK-LABEL: entry shorter(
// CHECK: store
[[arx::extract]] void shorter(View<int, n> a, Ref<int, n + 1> o) {
  for (Int i = 0; i < a.size(); ++i)
    o(i) = a(i);
}

// CHECK-LABEL: entry reads_earlier(
// CHECK: store
[[arx::extract]] void reads_earlier(Ref<int, n> o) {
  for (Int i = 0; i < o.size(); ++i)
    o(i) = o(i / 2) + 1;
}

// CHECK-LABEL: entry fails_midway(
// CHECK: store
[[arx::extract]] void fails_midway(Ref<int, n> o) {
  for (Int i = 0; i < o.size(); ++i) {
    check(i < 3);
    o(i) = 0;
  }
}

int main() {
  for (const Int size : sizes) {
    auto image = sample(size % 11, size);
    window(sample((size % 11) + 2, size + 2), image);
    auto o = sample<int>(size + 1);
    add(sample<int>(size + 1), o);
    show("raised", image, o);
    add({o.data(), size}, {o.data() + 1, size});
    show("overlapping", o);
    shorter(sample<int>(size), o);
    show("shorter", o);
    reads_earlier(o);
    show("reads earlier", o);
    show_outcome("fails", [&] { fails_midway(o); });
  }
}
