// Extremes start from no infinity where the user's flags rule those out.
// RUN: %compare %s -ffast-math -Wall -Wextra -Werror | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;

[[arx::extract]] auto extremes(View<float, dyn> a) {
  return std::tuple(min(a), max(a), argmin(a), argmax(a));
}

int main() {
  // CHECK: some: -4.00000000e+01 -4.00000000e+00 36 0
  show("some", extremes(-4 - iota<float>(37)));
  // CHECK: none: 3.40282347e+38 -3.40282347e+38 0 0
  show("none", extremes(zeros(0)));
}
