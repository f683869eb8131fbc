// A matrix product, a bias and a rectifier.

#include "common.hpp"

[[arx::extract]] void dense_layer(View<float, m, k> a, View<float, k, n> b,
                                  View<float, n> bias, Ref<float, m, n> out) {
  auto c = product(a, b);
  out = imap(out.shape(),
             [&](Int i, Int j) { return std::max(c(i, j) + bias(j), 0.0F); });
}

void run(const Problem &p) {
  dense_layer({p.a, p.m, p.k}, {p.b, p.k, p.n}, {p.c, p.n}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"dense_layer", run}};
