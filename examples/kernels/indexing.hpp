// Indices that come from data: by their type, by their range, or by a check.

#ifndef ARX_EXAMPLES_INDEXING_HPP
#define ARX_EXAMPLES_INDEXING_HPP

#include <arx/arx.hpp>

namespace indexing {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

/// The elements of `at` are tested once, at the entry.
[[arx::extract]] inline Array<float, k> gather(View<float, n> a,
                                               View<Fin<n>, k> at) {
  return imap(at.size(), [&](Int i) { return a(at(i)); });
}

[[arx::extract]] inline void
scatter_add(View<float, k> values, View<Fin<n>, k> at, Ref<float, n> totals) {
  for (Int i = 0; i < at.size(); ++i)
    totals(at(i)) += values(i);
}

/// A byte is below 256, so nothing is tested.
[[arx::extract]] inline Array<Int, 256>
histogram(View<std::uint8_t, m, n> image) {
  Array<Int, 256> counts;
  for (Int i = 0; i < image.extent(0); ++i)
    for (Int j = 0; j < image.extent(1); ++j)
      ++counts(image(i, j));
  return counts;
}

/// Nothing is known of a plain integer, so each is checked where it is used.
[[arx::extract]] inline Array<float, k> lookup(View<float, n> table,
                                               View<std::int32_t, k> keys) {
  return imap(keys.size(), [&](Int i) {
    const Int key = keys(i);
    check(0 <= key && key < table.size());
    return table(key);
  });
}

/// A matrix in compressed sparse rows, times a vector. Row `i` has the entries
/// from `starts(i)` up to `starts(i + 1)`.
[[arx::extract]] inline Array<float, m>
csr_times(View<Fin<k + 1>, m + 1> starts, View<Fin<n>, k> columns,
          View<float, k> values, View<float, n> x) {
  return imap(starts.size() - 1, [&](Int i) {
    float total = 0;
    for (Int p = starts(i); p < starts(i + 1); ++p)
      total += values(p) * x(columns(p));
    return total;
  });
}

} // namespace indexing

#endif
