// The sum of each column.

#include "common.hpp"

[[arx::extract]] void column_sums(View<float, m, n> a, Ref<float, n> out) {
  out = imap(a.extent(1), [&](Int j) {
    return sum(a.extent(0), [&](Int i) { return a(i, j); });
  });
}

void run(const Problem &p) { column_sums({p.a, p.m, p.n}, {p.out, p.n}); }

const Kernels kernels = {{"column_sums", run}};
