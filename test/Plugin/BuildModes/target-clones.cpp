// A binary for any x86-64 machine has a kernel for each processor named.
// RUN: %compare %s -march=x86-64
// RUN: %arx -O2 -S %s -o %t.s
// RUN: FileCheck %s --check-prefix=AVX2 < %t.s
// RUN: FileCheck %s --check-prefix=AVX512 < %t.s
// RUN: FileCheck %s --check-prefix=SSE2 < %t.s
// AVX2: vmulps {{.*}}%ymm
// AVX512: vmulps {{.*}}%zmm
// SSE2: {{[^v]}}mulps {{.*}}%xmm

#include "harness.hpp"

using namespace arx;
constexpr Size<"n"> n;

[[arx::extract]] Array<float, n> squares(View<float, n> a);

[[gnu::target_clones("avx2", "default", "avx512f")]] Array<float, n>
squares(View<float, n> a) {
  return a * a;
}

[[arx::extract, gnu::target("default")]] Int total(View<Int, n> a) {
  return sum(a);
}
[[arx::extract, gnu::target("avx2")]] Int total(View<Int, n> a) {
  return sum(a);
}

int main() {
  for (const Int size : harness::sizes)
    harness::show("clones", squares(harness::sample(size)),
                  total(harness::sample<Int>(size)));
}
