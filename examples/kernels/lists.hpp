// Arrays of arrays, which flatten, and lists, whose length comes from data.

#ifndef ARX_EXAMPLES_LISTS_HPP
#define ARX_EXAMPLES_LISTS_HPP

#include <arx/arx.hpp>

namespace lists {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

/// An imap of rows is a matrix, and one index selects a row.
[[arx::extract]] inline void unit_rows(View<float, m, n> a,
                                       Ref<float, m, n> out) {
  out = imap(a.extent(0),
             [&](Int i) { return a(i) / (1 + sqrt(dot(a(i), a(i)))); });
}

/// `stack` is told the shape of the rows, so it is right when there are none.
[[arx::extract]] inline Array<float, n - k + 1, k> windows(View<float, n> a,
                                                           Is<k> width) {
  expects(width <= a.size());
  return stack(Vec(a.size() - width + 1), Vec(width),
               [&](Vec<1> i) { return take(width, drop(i[0], a)); });
}

/// `k` is only in the result, so the function chooses it.
[[arx::extract]] inline Array<float, k> positives(View<float, n> a) {
  return filter([](float x) { return x > 0; }, a);
}

/// The caller of `filter` knows that the list is no longer than its source.
[[arx::extract]] inline Int compact(View<float, n> a, Ref<float, n> out) {
  const auto kept = positives(a);
  out = concat(kept, zeros(a.size() - kept.size()));
  return kept.size();
}

/// It also knows that each element is one of the source's.
[[arx::extract]] inline Array<Fin<n>, k> peaks(View<float, n> a) {
  const Int last = a.size() - 1;
  return filter(
      [&](Int i) {
        return 0 < i && i < last && a(i) > max(a(i - 1), a(i + 1));
      },
      iota(a.size()));
}

} // namespace lists

#endif
