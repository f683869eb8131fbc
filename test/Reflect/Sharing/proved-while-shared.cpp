// A number that feeds a proof may still be shared, if the proof does not need
// it to stay as it was.
// RUN: %compare %s > %t

#include "kernel.hpp"

[[arx::extract]] void divide_each(Ref<int, n> a, const int &divisor) {
  const auto from = [&](auto self, Nat i) -> void {
    if (i >= a.size())
      return;
    if (divisor > 0)
      a(i) /= divisor;
    self(self, i + 1);
  };
  from(from, 0);
}

[[arx::extract]] Int add_first(Ref<Int, n> a, const Vec<2> &v) {
  const auto below = [&](auto self, Nat end) -> void {
    if (end == 0 || end > a.size())
      return;
    a(a.size() - end) += v[0];
    self(self, end - 1);
  };
  below(below, a.size());
  return v[1];
}

int main() {
  Array<int, dyn> a{12, 3, 9, 24};
  divide_each(a, a(1));
  show("divided", a);
  Vec<2> v(3, 5);
  const Int second = add_first({&v[0], 2}, v);
  show("added", second, v);
}
