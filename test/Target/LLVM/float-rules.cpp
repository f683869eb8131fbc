// Products fuse with additions only as -ffp-contract says, and -ffast-math
// reaches arithmetic without spoiling exp or max.
// REQUIRES: avx2
// RUN: %arx -O2 -march=x86-64-v3 -ffp-contract=off %s %link -o %t && %t | FileCheck %s -DONE=0 -DTWO=0
// RUN: %arx -O2 -march=x86-64-v3 %s %link -o %t && %t | FileCheck %s -DONE=1 -DTWO=0
// RUN: %arx -O2 -march=x86-64-v3 -ffast-math %s %link -o %t && %t | FileCheck %s -DONE=1 -DTWO=1

#include <arx/arx.hpp>
#include <cstdio>
#include <vector>

using namespace arx;
constexpr Size<"n"> n;

[[arx::extract]] Array<float, n> one_statement(View<float, n> a, float c) {
  return imap(a.extent(0), [&](Int i) { return a(i) * a(i) + c; });
}

[[arx::extract]] Array<float, n> two_statements(View<float, n> a, float c) {
  return imap(a.extent(0), [&](Int i) {
    float square = a(i) * a(i);
    return square + c;
  });
}

[[arx::extract]] float largest_exp(View<float, n> a) { return max(exp(a)); }

int main() {
  // The square's last bit survives only without a rounding.
  std::vector<float> a(67, 1 + 0x1p-12F);
  float c = -(1 + 0x1p-11F);
  auto fused = [](const auto &results) {
    return static_cast<double>(sum(results)) * 0x1p24 / 67;
  };
  // CHECK: [[ONE]] [[TWO]] 2.71895
  std::printf("%g %g %.5f\n", fused(one_statement(a, c)),
              fused(two_statements(a, c)), largest_exp(a));
}
