// A matrix times the transpose of another.

#include "common.hpp"

[[arx::extract]] void matmul_transposed(View<float, m, k> a,
                                        View<float, n, k> b,
                                        Ref<float, m, n> out) {
  out = product(a, transpose(b));
}

void run(const Problem &p) {
  matmul_transposed({p.a, p.m, p.k}, {p.b, p.n, p.k}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"matmul_transposed", run}};
