// An array may be assigned a rearrangement of itself, or outlive its operands.
// RUN: %compare %s -fsanitize=address | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] void flip(Ref<int, n> r) { r = reverse(r); }
[[arx::extract]] void flip_into(View<int, n> a, Ref<int, n> r) {
  r = reverse(a);
}
[[arx::extract]] void shorten(Array<int, dyn> &a) {
  expects(!a.empty());
  a = drop(1, a);
}

auto tripled(View<int, n> a) {
  const Array<int, n> c = full(a.size(), 3);
  return a * c;
}
[[arx::extract]] Array<int, n> through_helper(View<int, n> a) {
  return tripled(a) + 1;
}

int main() {
  Array<int, dyn> a = {1, 2, 3, 4};
  flip(a);
  show("flip", a); // CHECK: flip: [ 4 ] 4 3 2 1
  flip_into(a, a);
  show("flip_into", a); // CHECK: flip_into: [ 4 ] 1 2 3 4
  shorten(a);
  show("shorten", a);                // CHECK: shorten: [ 3 ] 2 3 4
  show("helper", through_helper(a)); // CHECK: helper: [ 3 ] 7 10 13
}
