// A result is declared with its extents where signed arithmetic gives them, and
// not where it would take shifts or unsigned arithmetic.
// RUN: %emit_sac %s
// RUN: FileCheck %s --match-full-lines < %t/result-shapes.sac

#include "Inputs/prelude.hpp"

// No extent in SaC reaches this.
constexpr Int large = Int{1} << 40;

// CHECK: float[3] divided(float[.] a)
[[arx::extract]] Array<float, m> divided(View<float, n> a) {
  return imap(a.extent(0) / large + 3, [](Int i) { return float(i); });
}

// CHECK: float[.] shifted(float[.] a)
[[arx::extract]] Array<float, m> shifted(View<float, n> a) {
  return imap((a.extent(0) >> 40) + 3, [](Int i) { return float(i); });
}

// CHECK: float[.] through_unsigned(float[.] a)
[[arx::extract]] Array<float, m> through_unsigned(View<float, n> a) {
  return imap(Int(std::size_t(a.extent(0)) / large) + 3,
              [](Int i) { return float(i); });
}
