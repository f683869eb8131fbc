// Normalises each row, then scales and shifts each column.

#include "common.hpp"

[[arx::extract]] void layer_norm(View<float, m, n> a, View<float, n> gain,
                                 View<float, n> bias, Ref<float, m, n> out) {
  auto width = static_cast<float>(a.extent(1));
  out = imap(a.extent(0), [&](Int i) {
    auto d = a(i) - sum(a(i)) / width;
    float scale = 1 / std::sqrt(sum(d * d) / width + norm_epsilon);
    return d * scale * gain + bias;
  });
}

void run(const Problem &p) {
  layer_norm({p.a, p.m, p.n}, {p.b, p.n}, {p.c, p.n}, {p.out, p.m, p.n});
}

const Kernels kernels = {{"layer_norm", run}};
