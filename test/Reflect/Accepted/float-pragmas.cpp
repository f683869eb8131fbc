// A floating-point pragma holds for the code under it, wherever that is
// evaluated, and for no other.
// RUN: %compare-all -ffast-math %s | FileCheck %s
// RUN: %compare-all -DLOOSE_CALLERS %s | FileCheck %s
// RUN: %arx -O2 -c -o %t.o -fplugin-arg-arrextract-report %s 2>&1 | FileCheck %s --check-prefix=REPORT

#include "kernel.hpp"

#ifdef LOOSE_CALLERS
#define LOOSE                                                                  \
  _Pragma("clang fp reassociate(on) contract(fast)")                           \
      _Pragma("float_control(precise, off)")
#else
#define LOOSE
#endif

#pragma float_control(precise, on, push)
template <class T> T error_of_sum(T big, T small) {
  const T rounded = big + small;
  return small - (rounded - big);
}
#pragma float_control(pop)

inline double twice_removed(double big, double small) {
  return error_of_sum(big, small);
}

[[arx::extract]] Array<double, n> deep(View<double, n> big, double small) {
  LOOSE
  return map([&](double x) { return twice_removed(x, small); }, big);
}

[[arx::extract]] float inner_block(float big, float small) {
  LOOSE
  if (small > 0) {
#pragma float_control(precise, on)
    const float rounded = big + small;
    return small - (rounded - big);
  }
  return 0;
}

inline float loose_total(View<float, n> a) {
#pragma clang fp reassociate(on)
  float total = 0;
  for (const float x : a)
    total += std::fabs(x);
  return total;
}

// REPORT: [[@LINE-5]]:{{.*}}vectorised
// REPORT-NOT: not vectorised
[[arx::extract]] float loose_helper(View<float, n> a) { return loose_total(a); }

int main() {
  // CHECK: errors: 37 1 8
  show("errors", static_cast<Int>(sum(deep(full(37, 1e17), 1))),
       static_cast<Int>(inner_block(1e9F, 1)),
       static_cast<Int>(loose_helper(full(8, -1.0F))));
}
