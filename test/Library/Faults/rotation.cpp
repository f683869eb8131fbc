// Rotation is defined for every count, and for empty axes.
// RUN: %compare %s | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] Array<int, n> left(Int k, View<int, n> a) {
  return rotate(k, a);
}
[[arx::extract]] Array<int, dyns> on_middle(Int k, View<int, dyn, dyn, dyn> a) {
  return rotate(k, a, along(1));
}

int main() {
  const Array<int, dyn> a = {1, 2, 3};
  show("by -1", left(-1, a));          // CHECK: by -1: [ 3 ] 3 1 2
  show("by -7", left(-7, a));          // CHECK: by -7: [ 3 ] 3 1 2
  show("lowest", left(INT64_MIN, a));  // CHECK: lowest: [ 3 ] 2 3 1
  show("highest", left(INT64_MAX, a)); // CHECK: highest: [ 3 ] 2 3 1
  show("empty",
       on_middle(5, zeros<int>(3, 0, 4))); // CHECK: empty: [ 3 0 4 ]{{$}}
}
