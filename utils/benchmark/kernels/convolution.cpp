// A 5 by 5 convolution.

#include "common.hpp"

[[arx::extract]] void convolution(View<float, m + 4, n + 4> a,
                                  View<float, 5, 5> w, Ref<float, m, n> out) {
  out = imap(out.shape(), [&](Int i, Int j) {
    return sum(5, 5, [&](Int p, Int q) { return w(p, q) * a(i + p, j + q); });
  });
}

void run(const Problem &p) {
  convolution({p.a, p.m + 4, p.n + 4}, {p.b, 5, 5}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"convolution", run}};
