// A result that another one follows is not treated as a sum of its own.
// RUN: %compare-all %s --tolerance=2e-3
// RUN: %compare %s --tolerance=2e-3 -fplugin-arg-arrextract-shrink=256

#include "Inputs/guarded.hpp"

struct Moments {
  float count, mean, squares;
};

inline Moments merge(Moments x, Moments y) {
  const float count = x.count + y.count;
  const float share = count > 0 ? y.count / count : 0.0F;
  const float gap = y.mean - x.mean;
  return {count, x.mean + gap * share,
          x.squares + y.squares + gap * gap * x.count * share};
}

template <class Term> float variance(Int count, Term term) {
  const Moments all = reduce(merge, Moments{0, 0, 0}, count,
                             [&](Int i) { return Moments{1, term(i), 0}; });
  return all.squares / all.count;
}

[[arx::extract]] float of_all(View<float, n> a) {
  return variance(a.size(), [&](Int i) { return a(i); });
}

[[arx::extract]] Array<float, n> of_columns(View<float, m, n> a) {
  return imap(a.extent(1), [&](Int j) {
    return variance(a.extent(0), [&](Int i) { return a(i, j); });
  });
}

int main() {
  for (Int rows : {3, 1000, 6001}) {
    auto a = sample(rows, 19);
    for (Int i = 0; i < rows; ++i)
      a(i) += 40.0F * static_cast<float>(i) / static_cast<float>(rows);
    show("variance", of_all({a.data(), a.size()}), of_columns(a));
  }
}
