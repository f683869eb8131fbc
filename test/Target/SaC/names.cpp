// Every function gets a name that SaC can spell, whatever C++ calls it.
// RUN: rm -rf %t.in && mkdir %t.in && cp %s "%t.in/2 d-tests.cpp"
// RUN: %emit_sac "%t.in/2 d-tests.cpp" -I%S
// RUN: cat %t/*.sac | FileCheck %s
// RUN: %if sac2c %{ cd %t && sac2c -O0 -Xtc -O0 -linksetsize 0 *.sac %}

#include "Inputs/prelude.hpp"

// CHECK: module x2_d_tests;

// CHECK: float twice_f32(float x)
// CHECK: float[.] twice_f32x1(float[.] a)
[[arx::extract]] float twice(float x) { return 2 * x; }
[[arx::extract]] Array<float, n> twice(View<float, n> a) { return 2 * a; }

// CHECK: /* left::pick */
// CHECK-NEXT: int left_pick(int x)
// CHECK: int alone(int x)
// CHECK: int right_pick(int x)
namespace left {
[[arx::extract]] int pick(int x) { return x; }
[[arx::extract]] int alone(int x) { return x; }
} // namespace left
namespace right {
[[arx::extract]] int pick(int x) { return x; }
} // namespace right

// NOLINTBEGIN(readability-identifier-naming)
// CHECK: int step_(int with_, int ok_, int x_x, int linux_)
[[arx::extract]] int step(int with, int ok, int _x, int linux) {
  return with + ok + _x + linux;
}

// CHECK: int gr_u00f6_u00df_e(int u03b1)
[[arx::extract]] int größe(int α) { return α; }
// NOLINTEND(readability-identifier-naming)

// The user's function keeps its name, and ours gives way.
// CHECK: double exp(double x)
// CHECK: exp_of(x)
namespace own {
[[arx::extract]] double exp(double x) { return std::exp(x) - 1; }
} // namespace own

// CHECK: /* scale<double, -3> */
// CHECK-NEXT: double scale_double_minus_3(double x)
template <class T, int factor> [[arx::extract]] T scale(T x) {
  return x * factor;
}
template double scale<double, -3>(double);
