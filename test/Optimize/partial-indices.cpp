// An array of any rank that is read at pieces of a loop's index is read once
// for each element only if the pieces make up the whole index.
// RUN: %compare %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

auto costly(const Vec<dyn> &shape, float x) {
  return imap(shape, [=](const auto &at) {
    return Int{std::exp(x + static_cast<float>(at[0])) > 2};
  });
}

// CHECK: 'last_first': fused 1 temporary array {{.*}}and stored 0
[[arx::extract]] Array<Int, s> last_first(View<float, s> a, float x) {
  expects(a.rank() >= 2);
  const auto turn = [](const auto &v) {
    return concat(take_last(1, v), drop_last(1, v));
  };
  const auto table = costly(turn(a.shape()), x);
  return imap(a.shape(),
              [&](const auto &at) { return table.element(turn(at)); });
}

// CHECK: 'first_twice': fused 0 temporary arrays and stored 1
[[arx::extract]] Array<Int, s> first_twice(View<float, s> a, float x) {
  expects(a.rank() >= 2);
  const auto turn = [](const auto &v) {
    return concat(drop_last(1, v), take(1, v));
  };
  const auto table = costly(turn(a.shape()), x);
  return imap(a.shape(),
              [&](const auto &at) { return table.element(turn(at)); });
}

// CHECK: 'swapped': fused 1 temporary array {{.*}}and stored 0
[[arx::extract]] Array<Int, s> swapped(View<float, s> a, Int cut, float x) {
  expects(1 <= cut && cut <= a.rank());
  const auto turn = [=](const auto &v) {
    return concat(drop(cut, v), take(cut, v));
  };
  const auto table = costly(turn(a.shape()), x);
  return imap(a.shape(),
              [&](const auto &at) { return table.element(turn(at)); });
}

// CHECK: 'shortened': fused 0 temporary arrays and stored 1
[[arx::extract]] Array<Int, s> shortened(View<float, s> a, Int cut, Int more,
                                         float x) {
  expects(1 <= cut && cut <= a.rank() && 0 <= more && more <= a.rank() - cut);
  const auto turn = [=](const auto &v) {
    return concat(take(cut, v), take(more, drop(cut, v)));
  };
  const auto table = costly(turn(a.shape()), x);
  return imap(a.shape(),
              [&](const auto &at) { return table.element(turn(at)); });
}

int main() {
  const auto a = sample(3, 2, 4);
  show("whole", last_first(a, -1), swapped(a, 2, -1));
  show("part", first_twice(a, -1), shortened(a, 1, 1, -1));
}
