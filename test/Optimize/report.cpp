// `report` says what was fused, and what was stored and why.
// RUN: %compare %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

// CHECK: report.cpp:[[#@LINE+1]]:{{.*}} remark: 'gram': fused 2 temporary arrays (among them 'half') and stored 1
[[arx::extract]] Array<float, n, n> gram(View<float, n> a) {
  const auto half = a / 2;
  // CHECK: report.cpp:[[#@LINE+1]]:{{.*}} remark: stored 'e': its elements are read repeatedly
  const auto e = exp(half + 1);
  return imap(a.extent(0), a.extent(0),
              [&](Int i, Int j) { return e(i) * e(j); });
}

// CHECK: remark: stored 'old': what it is made from is written before it is read
[[arx::extract]] float replace(Ref<float, n> r) {
  const auto old = r * r;
  r = 0;
  return sum(old);
}

int main() {
  auto a = sample(7);
  show("gram", gram(a));
  show("replace", replace(a));
}
