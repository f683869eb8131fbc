// Under -ftrapv, signed arithmetic on data is checked too.
// RUN: %compare-all -ftrapv %s
// RUN: %arx -ftrapv -DFAILING %s %link -o %t
// RUN: %t | FileCheck %s

#include "kernel.hpp"

[[arx::extract]] Array<int, n> scaled(View<int, n> a, int by) { return a * by; }
[[arx::extract]] Int negated(Int x) { return -x; }
[[arx::extract]] unsigned wrapped(unsigned x) { return x * x; }

int main() {
  const auto a = sample<int>(67);
  show("fits", scaled(a, 1000), negated(INT64_MAX), wrapped(UINT32_MAX));
#ifdef FAILING
  // CHECK: product: {{.*}}scaled
  show_failure("product", [&] { scaled(a, INT32_MAX); });
  // CHECK: negation: {{.*}}negated
  show_failure("negation", [] { negated(INT64_MIN); });
#endif
}
