// A transposed matrix plus the squares of another.

#include "common.hpp"

[[arx::extract]] void transposed_sum(View<float, n, m> a, View<float, m, n> b,
                                     Ref<float, m, n> out) {
  out = transpose(a) + b * b;
}

void run(const Problem &p) {
  transposed_sum({p.a, p.n, p.m}, {p.b, p.m, p.n}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"transposed_sum", run}};
