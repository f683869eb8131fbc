// Each iteration has its own copy of a literal that a loop or branch takes
// over.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

[[arx::extract]] Array<int, n> counted(View<Fin<5>, n> at, Nat steps) {
  return imap(at.size(), [&](Int i) {
    Array<int, 5> digits{3, 1, 4, 1, 5};
    const int first = digits(at(i));
    for (Int step = 0; step < steps; ++step)
      digits = rotate(1, digits) + first;
    return digits(at(i));
  });
}

[[arx::extract]] Int until(View<Fin<3>, n> at) {
  return sum(at.size(), [&](Int i) {
    Array<Int, dyn> list{7, 8, 9};
    Int left = list(at(i));
    while (left > 5) {
      list = reverse(list) + left;
      --left;
    }
    return sum(list);
  });
}

[[arx::extract]] void chosen(View<Fin<3>, n> at, Ref<double, n> out) {
  for (Int i = 0; i < at.size(); ++i) {
    Array<double, dyn> weights{0.5, 2, 4};
    if (weights(at(i)) > 1)
      weights = scan(std::plus(), weights);
    out(i) = sum(weights);
  }
}

int main() {
  for (Int size : {0, 1, 21}) {
    const auto at = sample_in(0, 3, size);
    Array<double, dyn> out(size);
    chosen(at, out);
    show("results", counted(at, 0), counted(at, 3), until(at), out);
  }
}
