// A matrix product.

#include "common.hpp"

[[arx::extract]] void matmul(View<float, m, k> a, View<float, k, n> b,
                             Ref<float, m, n> out) {
  out = product(a, b);
}

void run(const Problem &p) {
  matmul({p.a, p.m, p.k}, {p.b, p.k, p.n}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"matmul", run}};
