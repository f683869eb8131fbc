// The softmax of each row.

#include "common.hpp"

[[arx::extract]] void softmax(View<float, m, n + 1> a,
                              Ref<float, m, n + 1> out) {
  out = imap(a.extent(0), [&](Int i) {
    auto e = exp(a(i) - max(a(i)));
    return e / sum(e);
  });
}

void run(const Problem &p) { softmax({p.a, p.m, p.n}, {p.out, p.m, p.n}); }

const Kernels kernels = {{"softmax", run}};
