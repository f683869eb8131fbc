// Many small matrix products.

#include "common.hpp"

[[arx::extract]] void matmul_batched(View<float, count, m, k> a,
                                     View<float, count, k, n> b,
                                     Ref<float, count, m, n> out) {
  out = imap(a.extent(0), [&](Int t) { return product(a(t), b(t)); });
}

void run(const Problem &p) {
  matmul_batched({p.a, p.batch, p.m, p.k}, {p.b, p.batch, p.k, p.n},
                 {p.out, p.batch, p.m, p.n});
}

const Kernels kernels = {{"matmul_batched", run}};
