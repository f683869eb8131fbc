// Adds a multiple of one vector to another.

#include "common.hpp"

[[arx::extract]] void axpy(float factor, View<float, n> x, Ref<float, n> y) {
  y = factor * x + y;
}

void run(const Problem &p) { axpy(axpy_factor, {p.a, p.n}, {p.out, p.n}); }

const Kernels kernels = {{"axpy", run}};
