// A function that stays a function keeps the types of what it assigns to, and
// its callers know that.
// RUN: %compare %s

#include "kernel.hpp"

[[arx::opaque]] void largest(View<int, n> a, Fin<n> &best) {
  best = 0;
  for (Int i = 1; i < a.size(); ++i)
    if (a(i) > a(best))
      best = i;
}
[[arx::extract]] int by_index(View<int, n + 1> a) {
  Int unset;
  largest(a, unset);
  Fin<n + 1> typed = 0;
  largest(-a, typed);
  Array<Fin<n + 1>, 2> both;
  largest(a, both(1));
  return a(unset) - 2 * a(typed) + 3 * a(both(1));
}

[[arx::opaque]] void corner(View<int, m, n> a, Vec<2> &size, Ix<m, n> &last) {
  size = a.shape();
  size[1] += 1;
  last = a.shape() - 1;
}
[[arx::extract]] Int by_vec(View<int, m, n> a) {
  expects(a.extent(0) > 0 && a.extent(1) > 0);
  Vec<2> size;
  Ix<m, n> last;
  corner(a, size, last);
  return a(last) + 1000 * size[0] * size[1];
}

[[arx::opaque]] void shape_into(View<int, s> a, Vec<dyn> &shape) {
  shape = a.shape();
}
[[arx::extract]] void any_rank_into(View<int, s> a, Vec<dyn> &out,
                                    Vec<2> &two) {
  Vec<dyn> own;
  shape_into(a, own);
  out = own;
  two[1] = own.size();
}

int main() {
  for (const Int size : sizes) {
    const auto a = sample<int>(size + 1, 3);
    Vec<dyn> shape(1);
    Vec<2> two(8, 9);
    any_rank_into(a, shape, two);
    show("outputs", by_index(sample<int>(size + 1)), by_vec(a), shape, two);
  }
}
