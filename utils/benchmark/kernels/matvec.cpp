// A matrix times a vector.

#include "common.hpp"

[[arx::extract]] void matvec(View<float, m, n> a, View<float, n> x,
                             Ref<float, m> out) {
  out = imap(a.extent(0), [&](Int i) { return sum(a(i) * x); });
}

void run(const Problem &p) {
  matvec({p.a, p.m, p.n}, {p.b, p.n}, {p.out, p.m});
}

const Kernels kernels = {{"matvec", run}};
