// A NaN in any lane or in the tail is the maximum, the minimum and their
// position.
// RUN: %compare %s | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] bool finds(View<float, n> a, Int at) {
  return isnan(max(a)) && isnan(min(a)) && argmax(a) == at && argmin(a) == at;
}

int main() {
  Int found = 0;
  for (Int at = 0; at < 149; ++at) {
    auto a = sample(149);
    a(at) = NAN;
    found += finds(a, at);
    a(148) = -NAN;
    found += finds(a, at);
  }
  show("found", found); // CHECK: found: 298
}
