// The gradient of pooling: a quarter of each element fills its 2 by 2 block.

#include "common.hpp"

[[arx::extract]] void unpool(View<float, m, n> d,
                             Ref<float, 2 * m, 2 * n> out) {
  out = imap(out.shape(), [&](Int i, Int j) { return d(i / 2, j / 2) / 4; });
}

void run(const Problem &p) {
  unpool({p.a, p.m, p.n}, {p.out, 2 * p.m, 2 * p.n});
}

const Kernels kernels = {{"unpool", run}};
