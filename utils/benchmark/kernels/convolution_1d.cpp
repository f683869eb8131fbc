// A convolution of a signal with any number of weights.

#include "common.hpp"

[[arx::extract]] void convolution_1d(View<float, n + k - 1> a, View<float, k> w,
                                     Ref<float, n> out) {
  out = imap(out.size(), [&](Int i) {
    return sum(w.size(), [&](Int p) { return w(p) * a(i + p); });
  });
}

void run(const Problem &p) {
  convolution_1d({p.a, p.n + p.k - 1}, {p.b, p.k}, {p.out, p.n});
}

const Kernels kernels = {{"convolution_1d", run}};
