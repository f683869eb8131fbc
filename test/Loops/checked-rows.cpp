// An element is built in its place in the whole only once its shape is certain.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

using harness::show_outcome;

[[arx::extract]] Array<int, m, n> rows(View<Nat, m> lengths, Is<n> width) {
  return stack(Vec<1>(lengths.size()), Vec<1>(width), [&](Vec<1> i) {
    auto row = imap(lengths(i), [](Int j) { return static_cast<int>(j); });
    check(row.size() == width);
    return row;
  });
}

[[arx::extract]] Array<double, m, 2, n> planes(View<Nat, m> lengths,
                                               Is<n> width) {
  return stack(Vec<1>(lengths.size()), Vec<2>(2, width), [&](Vec<1> i) {
    check(lengths(i) < 1000000);
    Array<double, 2, dyn> plane(2, lengths(i));
    for (Int j = 0; j < plane.extent(1); ++j)
      plane(1, j) = static_cast<double>(j);
    check(plane.extent(1) == width);
    return plane;
  });
}

int main() {
  for (Int last : {5, 4, 900000}) {
    const Array<Int, dyn> lengths{5, 5, last};
    show_outcome("rows", [&] { show("rows", rows(lengths, 5)); });
    show_outcome("planes", [&] { show("planes", planes(lengths, 5)); });
  }
}
