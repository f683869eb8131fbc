// Arrays between pages that cannot be touched, and digests of large results.

#ifndef ARX_TEST_LOOPS_GUARDED_HPP
#define ARX_TEST_LOOPS_GUARDED_HPP

#include "harness.hpp"
#include <sys/mman.h>
#include <unistd.h>

using namespace arx;
using harness::sample;
using harness::sample_in;
using harness::show;
using harness::sizes;

constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

/// Whether guarded arrays end at a page's end, or start at its start.
inline bool guard_the_end = false;

/// Runs `test` once for each of the two.
template <class F> void on_both_sides(F test) {
  for (bool side : {false, true}) {
    guard_the_end = side;
    test();
  }
}

/// A copy that lasts until the program ends.
template <class A> auto guarded(const A &array) {
  using T = typename A::value_type;
  const Int page = sysconf(_SC_PAGESIZE);
  const Int bytes = array.size() * Int{sizeof(T)};
  const Int room = (bytes + page - 1) / page * page;
  char *start = static_cast<char *>(mmap(nullptr, room + 2 * page, PROT_NONE,
                                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(start + page, room, PROT_READ | PROT_WRITE);
  T *data =
      reinterpret_cast<T *>(start + page + (guard_the_end ? room - bytes : 0));
  std::copy_n(array.data(), array.size(), data);
  return RefOf<T, A::static_rank>(data, array.shape());
}

template <class T = float, class... Extents> auto fresh(Extents... extents) {
  return guarded(sample<T>(extents...));
}

/// A few sums, to each of which every 13th element adds with its own weight.
template <class A> auto digest(const A &array) {
  using T = typename A::value_type;
  using Sum = std::conditional_t<std::is_floating_point_v<T>, double, Int>;
  Array<Sum, dyn> sums(13);
  Sum *total = sums.data();
  const T *data = array.data();
  for (Int i = 0, count = array.size(); i < count; ++i)
    total[i % 13] += static_cast<Sum>(data[i]) * (1 + i % 7);
  return sums;
}

#endif
