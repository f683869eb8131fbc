// An external function on numbers is a C function, and any other is taken from
// a SaC module.
// RUN: %record_sac %s
// RUN: FileCheck %s < %t/externals.sac
// RUN: %if sac2c %{ cd %t && sac2c -O0 -Xtc -O0 %S/Inputs/externals_externals.sac %}
// RUN: %if sac2c %{ %compare_sac %t/externals.sac --targets=seq -O0 %}

#include "Inputs/prelude.hpp"

// CHECK-DAG: external double j0(double {{.*}});
// CHECK-DAG: #pragma linkname "j0"
extern "C" [[arx::external]] double j0(double) noexcept;

// CHECK-DAG: externals_externals::shortened(a)
[[arx::external]] Array<int, n> shortened(View<int, n> a) {
  return a.extent(0) < 3 ? Array<int, dyn>(a) : drop(1, a);
}

[[arx::extract]] double bessel(View<int, n> a) {
  return j0(double(sum(shortened(a) * a)));
}

int main() {
  SAC_CALL(bessel, Array<int, dyn>{1, 2});
  sac::stops("bessel", Array<int, dyn>{1, 2, 3});
}
