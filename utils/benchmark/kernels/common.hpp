// Our kernels are written as a user would: what to compute, and not how. Each
// has its own file, so that its compilation can be timed.

#ifndef ARX_BENCHMARK_KERNELS_COMMON_HPP
#define ARX_BENCHMARK_KERNELS_COMMON_HPP

#include "../harness.hpp"
#include <arx/arx.hpp>

using namespace arx;

constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;
constexpr Size<"count"> count;

inline Array<float, m, n> product(View<float, m, k> a, View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

#endif
