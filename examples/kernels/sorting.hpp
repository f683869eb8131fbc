// Sorting and searching, as the loops of a textbook.

#ifndef ARX_EXAMPLES_SORTING_HPP
#define ARX_EXAMPLES_SORTING_HPP

#include <arx/arx.hpp>

namespace sorting {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] inline void insertion_sort(Ref<int, n> a) {
  for (Int i = 1; i < a.size(); ++i) {
    const int x = a(i);
    Int j = i;
    while (j > 0 && a(j - 1) > x) {
      a(j) = a(j - 1);
      --j;
    }
    a(j) = x;
  }
}

[[arx::extract]] inline void heapsort(Ref<int, n> a) {
  const auto sift_down = [&](Int root, Int end) {
    while (2 * root + 1 < end) {
      Int child = 2 * root + 1;
      if (child + 1 < end && a(child) < a(child + 1))
        ++child;
      if (a(root) >= a(child))
        break;
      std::swap(a(root), a(child));
      root = child;
    }
  };
  for (Int root = a.size() / 2 - 1; root >= 0; --root)
    sift_down(root, a.size());
  for (Int end = a.size() - 1; end > 0; --end) {
    std::swap(a(0), a(end));
    sift_down(0, end);
  }
}

[[arx::extract]] inline Array<int, m + n> merge_sorted(View<int, m> a,
                                                       View<int, n> b) {
  Array<int, m + n> out(a.size() + b.size());
  Int i = 0;
  Int j = 0;
  while (i < a.size() || j < b.size()) {
    if (j == b.size() || (i < a.size() && a(i) <= b(j))) {
      out(i + j) = a(i);
      ++i;
    } else {
      out(i + j) = b(j);
      ++j;
    }
  }
  return out;
}

/// The first position whose element is at least `x`, or the size.
[[arx::extract]] inline Fin<n + 1> binary_search(View<int, n> a, int x) {
  Int low = 0;
  Int high = a.size();
  while (low < high) {
    const Int middle = low + (high - low) / 2;
    if (a(middle) < x)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/// Whether each number below `limit` is prime.
[[arx::extract]] inline Array<bool, n> sieve(Is<n> limit) {
  Array<bool, n> prime = iota(limit) >= 2;
  for (Int p = 2; p < limit; ++p)
    if (prime(p))
      for (Int multiple = 2 * p; multiple < limit; multiple += p)
        prime(multiple) = false;
  return prime;
}

} // namespace sorting

#endif
