// A float that may round in two ways is not computed again for each window
// if it decides an index. One that is only data still is.
// RUN: %compare-all %s \
// RUN:   -fplugin-arg-arrextract-print-after=schedule 2>&1 | FileCheck %s

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan smooth
// CHECK: array %data window
[[arx::extract]] void smooth(View<float, n + 2> a, Ref<float, n> out) {
  auto data = exp(sin(a));
  out = imap(out.size(),
             [&](Int i) { return data(i) + data(i + 1) + data(i + 2); });
}

// CHECK-LABEL: plan follow
// CHECK: array %deciding heap
[[arx::extract]] void follow(View<float, n + 2> a, Ref<float, n> out) {
  auto deciding = exp(sin(a));
  out = imap(out.size(), [&](Int i) {
    return a(deciding(i) + deciding(i + 1) < 9 * deciding(i + 2) - 99 ? i
                                                                      : i + 2);
  });
}

int main() {
  for (Int size : {0, 70, 20000}) {
    auto out = fresh(size);
    smooth(fresh(size + 2), out);
    show("smooth", digest(out));
    follow(fresh(size + 2), out);
    show("follow", digest(out + 2.0F));
  }
}
