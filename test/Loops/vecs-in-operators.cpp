// The operator of a reduction may make and read index vectors.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

inline Int greater(Int x, Int y) {
  const Vec<2> both{x, y};
  return both[x < y ? 1 : 0];
}

[[arx::extract]] Int picked(View<Int, n> a) {
  return reduce(greater, Int{0}, a.size(), [&](Int i) { return a(i); });
}

// Gives the greater, provided that `v` and `w` differ in length.
inline auto greater_by(Vec<dyn> v, Vec<dyn> w) {
  return
      [=](Int x, Int y) { return (x < y ? v : w).size() == v.size() ? y : x; };
}

[[arx::extract]] Int chosen(View<Int, n> a, Vec<dyn> v, Vec<dyn> w) {
  return reduce(greater_by(v, w), Int{0}, a.size(),
                [&](Int i) { return a(i); });
}

[[arx::extract]] Array<Int, n> of_columns(View<Int, m, n> a, Vec<dyn> v,
                                          Vec<dyn> w) {
  return imap(a.extent(1), [&](Int j) {
    return reduce(greater_by(v, w), Int{0}, a.extent(0),
                  [&](Int i) { return a(i, j); });
  });
}

int main() {
  for (Int rows : {3, 1000}) {
    const auto a =
        imap(rows, 19, [](Int i, Int j) { return (i * 7919 + j * 31) % 1009; });
    const View<Int, dyn> all(a.data(), a.size());
    show("greatest", picked(all), chosen(all, {1}, {1, 2}),
         of_columns(a, {1}, {1, 2}));
  }
}
