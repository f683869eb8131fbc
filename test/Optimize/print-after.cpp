// The code can be printed after a pass or a late stage, with no object file.

// DEFINE: %{after} = %arx -fsyntax-only %s -fplugin-arg-arrextract-print-after
// RUN: %{after}=lower,expose-reductions,schedule,normalise-control 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not='Core after'
// RUN: not %{after}=prove,fusion 2>&1 | FileCheck %s --check-prefix=UNKNOWN

// UNKNOWN: option 'print-after': unknown value 'fusion'; the values are:
// UNKNOWN-SAME: reflect, {{.*}} lower, all, and the passes {{.*}} simplify,

// CHECK: Core after normalise-control
// CHECK: = for
// CHECK: Core after expose-reductions
// CHECK: = reduce
// CHECK: after schedule
// CHECK: after lower
[[arx::extract]] unsigned parity(long n) {
  unsigned bits = 0;
  for (long i = 0; i < n; ++i)
    bits ^= static_cast<unsigned>(i);
  return bits;
}
