// The processor may read a denormal as 0, so 0 can pass a test against one.
// RUN: %verify %s -Xclang -verify-ignore-unexpected=note

#include "kernel.hpp"

#include <cfloat>
#include <cmath>

[[arx::extract]] Int above_denormal(float x, View<Int, 8> table) {
  return x > FLT_TRUE_MIN && x <= 8 ? table(Int(std::ceil(x)) - 1) : 0;
}

[[arx::extract]] Int from_normal(float x, View<Int, 8> table) {
  return x >= FLT_MIN && x <= 8 ? table(Int(std::ceil(x)) - 1) : 0;
}

[[arx::extract]] Int from_denormal(float x, View<Int, 8> table) {
  // expected-error@+1 {{[arx-bounds]}}
  return x >= FLT_TRUE_MIN && x <= 8 ? table(Int(std::ceil(x)) - 1) : 0;
}

[[arx::extract]] Int to_denormal(double x, View<Int, 8> table) {
  // expected-error@+1 {{[arx-bounds]}}
  return x <= -DBL_TRUE_MIN && x >= -8 ? table(Int(std::floor(x)) + 8) : 0;
}
