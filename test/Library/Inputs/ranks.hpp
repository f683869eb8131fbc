// Runs a test on arrays of fixed rank, and on arrays of any rank.

#ifndef ARX_TEST_RANKS_HPP
#define ARX_TEST_RANKS_HPP

#include "harness.hpp"

namespace harness {

/// Calls `test` on views of each of several shapes whose rank is at least
/// `least`: with the rank 2 in their type, and with any rank.
template <class T = float, class F> void at_each_rank(Int least, F test) {
  using arx::Vec;
  for (const Vec<2> &shape : {Vec(0, 3), Vec(2, 0), Vec(1, 1), Vec(5, 19)}) {
    const auto a = sample<T>(shape);
    test(arx::ViewOf<T, 2>(a));
  }
  for (const Vec<arx::dyn> &shape :
       {Vec<arx::dyn>(), {0}, {37}, {3, 2}, {3, 0, 4}, {2, 3, 5}}) {
    const auto a = sample<T>(shape);
    if (a.rank() >= least)
      test(arx::View<T, arx::dyns>(a));
  }
}

} // namespace harness

#endif
