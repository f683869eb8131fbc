// Shapes are tested under NDEBUG too, before anything is allocated.
// RUN: %compare %s -DNDEBUG | FileCheck %s

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"n"> n;

[[arx::extract]] Array<float, n> add(View<float, n> a, View<float, n> b) {
  return a + b;
}
[[arx::extract]] Array<float, 2> as_pair(View<float, n> a) {
  expects(a.size() == 2);
  return reshape(2, a);
}
[[arx::extract]] Array<float, dyn, dyn> square(Nat side) {
  return zeros(side, side);
}

int main() {
  // CHECK-COUNT-5: contract_error
  show_outcome("lengths", [] { add(ones(3), ones(4)); });
  show_outcome("reshape", [] { as_pair(ones(6)); });
  show_outcome("huge", [] { square(Int{1} << 32); });
  show_outcome("negative", [] { square(-1); });
  show_outcome("null", [] { add({nullptr, 3}, ones(3)); });
  try {
    square(Int{1} << 27);
  } catch (const std::bad_alloc &) {
    show("bad_alloc"); // CHECK: bad_alloc
  }
}
