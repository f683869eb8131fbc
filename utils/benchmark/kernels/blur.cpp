// A 3 by 3 box filter, in two stages.

#include "common.hpp"

[[arx::extract]] void blur(View<float, m + 2, n + 2> a, Ref<float, m, n> out) {
  auto across = imap(a.extent(0), out.extent(1), [&](Int i, Int j) {
    return (a(i, j) + a(i, j + 1) + a(i, j + 2)) * (1.0F / 3);
  });
  out = imap(out.shape(), [&](Int i, Int j) {
    return (across(i, j) + across(i + 1, j) + across(i + 2, j)) * (1.0F / 3);
  });
}

void run(const Problem &p) { blur({p.a, p.m + 2, p.n + 2}, {p.out, p.m, p.n}); }

const Kernels kernels = {{"blur", run}};
