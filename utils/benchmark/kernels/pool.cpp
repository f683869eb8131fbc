// The mean of each 2 by 2 block.

#include "common.hpp"

[[arx::extract]] void pool(View<float, 2 * m, 2 * n> a, Ref<float, m, n> out) {
  out = imap(out.shape(), [&](Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(2 * i + p, 2 * j + q); }) / 4;
  });
}

void run(const Problem &p) { pool({p.a, 2 * p.m, 2 * p.n}, {p.out, p.m, p.n}); }

const Kernels kernels = {{"pool", run}};
