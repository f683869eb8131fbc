// A kernel and its tasks are hardened as the marked function is.
// RUN: %compare %s -fstack-protector-all -fstack-clash-protection -fcf-protection -fzero-call-used-regs=all -mspeculative-load-hardening -mno-red-zone
// RUN: %arx -fstack-protector-strong -fstack-clash-protection -fcf-protection -mfunction-return=thunk-extern -S %s -o %t.s
// RUN: FileCheck %s --input-file=%t.s
// RUN: %arx -fstack-protector -S %s -o - | FileCheck %s --check-prefix=BARE

#include "kernel.hpp"

inline Int most_often(View<std::uint8_t, n> a) {
  Array<Int, 1024> counts;
  for (const std::uint8_t x : a)
    counts(x) ^= counts(4 * x) + 1;
  return max(counts);
}

// BARE-LABEL: {{^}}arx.bare
// BARE-NOT: __stack_chk_fail
// BARE: .cfi_endproc
[[arx::extract, gnu::no_stack_protector]] Int bare(View<std::uint8_t, n> a) {
  return most_often(a);
}

// CHECK-LABEL: {{^}}arx.guarded.loop.0.task
// CHECK: endbr64
// CHECK-LABEL: {{^}}arx.guarded.loop.0:
// CHECK: subq $4096, %rsp
// CHECK: %fs:40
// CHECK: __x86_return_thunk
// CHECK: __stack_chk_fail
// BARE-LABEL: {{^}}arx.guarded.loop.0:
// BARE: __stack_chk_fail
[[arx::extract]] Array<Int, m> guarded(View<std::uint8_t, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return most_often(a[i]); });
}

int main() {
  show("counts", bare(sample<std::uint8_t>(50)),
       guarded(sample<std::uint8_t>(40, 30)));
}
