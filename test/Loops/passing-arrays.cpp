// Arrays pass through branches, loops and calls by value.
// RUN: %compare %s -fsanitize=address

#include "Inputs/guarded.hpp"

using List = Array<Int, dyn>;

[[arx::extract]] std::tuple<Array<Int, n>, Array<Int, n>> swaps(View<Int, n> a,
                                                                Nat steps) {
  Array<Int, n> x = a;
  Array<Int, n> y = a / 2;
  for (Int t = 0; t < steps; ++t) {
    std::swap(x, y);
    if (t % 3 == 1)
      x = reverse(y);
    else if (t % 3 == 2)
      y = x;
    if (x.extent(0) > 0)
      x(0) = t;
  }
  return {x, y};
}

[[arx::extract]] List grows(View<Int, n> a, Nat steps) {
  List all = a;
  for (Int t = 0; t < steps; ++t)
    all = t % 4 == 3 ? List(a) : List(concat(all, iota(t)));
  return all;
}

[[arx::opaque]] Array<Int, n> halves(View<Int, n> a, Nat times) {
  if (times == 0)
    return a;
  return reverse(halves(a / 2, times - 1));
}

[[arx::extract]] Array<Int, m, n> by_rows(View<Int, m, n> a) {
  return stack(Vec<1>{a.extent(0)}, Vec<1>{a.extent(1)},
               [&](auto i) { return halves(a(i[0]), i[0] % 3); });
}

[[arx::extract]] std::tuple<Array<Int, n>, Array<Int, n>>
twice(View<Int, n> a) {
  Array<Int, n> b = a / 3;
  return {b, b};
}

[[arx::extract]] void shorten(List &a) {
  expects(a.extent(0) > 0);
  a = drop(1, a);
}

int main() {
  for (Int size : sizes)
    for (Int steps : {0, 1, 2, 6, 11}) {
      auto a = sample<Int>(size);
      show("passed", swaps(a, steps), grows(a, steps), twice(a),
           by_rows(sample<Int>(steps, size)));
    }
  List list = sample<Int>(3);
  for (int round = 0; round < 3; ++round) {
    shorten(list);
    show("shorten", list);
  }
}
