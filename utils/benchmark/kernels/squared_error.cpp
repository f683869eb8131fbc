// Half the sum of the squared differences.

#include "common.hpp"

[[arx::extract]] float squared_error(View<float, n> a, View<float, n> b) {
  return sum((a - b) * (a - b)) / 2;
}

void run(const Problem &p) { *p.out = squared_error({p.a, p.n}, {p.b, p.n}); }

const Kernels kernels = {{"squared_error", run}};
