// The logistic function of each element.

#include "common.hpp"

[[arx::extract]] void logistic(View<float, n> a, Ref<float, n> out) {
  out = 1.0F / (1.0F + exp(-a));
}

void run(const Problem &p) { logistic({p.a, p.n}, {p.out, p.n}); }

const Kernels kernels = {{"logistic", run}};
