// The hardware's limits: how fast it moves a problem's bytes, wherever in the
// caches they fit, and how fast it multiplies and adds.

#include "../harness.hpp"
#include <algorithm>
#include <omp.h>

namespace {

#ifdef __AVX512F__
constexpr int lanes = 16;
#else
constexpr int lanes = 8;
#endif
using Vector [[gnu::vector_size(4 * lanes)]] = float;

/// Reads each input and writes the output, once and side by side.
template <bool PastCache> void move_share(const Problem &p, int own) {
  const float *inputs[] = {p.a, p.b, p.c};
  // Each array is cut into as many pieces, of about 1 KiB in the longest.
  Index pieces = std::ranges::max(p.lengths) / 256 + 1;
  Index step[4];
  Index next[4];
  Index end[4];
  for (int array = 0; array < 4; ++array) {
    Index vectors = p.lengths[array] / lanes;
    step[array] = (vectors / pieces / 4 + 1) * 4;
    next[array] = vectors * own / p.threads;
    end[array] = vectors * (own + 1) / p.threads;
  }
  Vector sums[4] = {};
  auto *out = reinterpret_cast<Vector *>(p.out);
  for (Index piece = 0; piece <= pieces / p.threads; ++piece) {
    for (int array = 0; array < 3; ++array) {
      const auto *in = reinterpret_cast<const Vector *>(inputs[array]);
      Index &i = next[array];
      for (Index last = std::min(end[array], i + step[array]); i + 4 <= last;
           i += 4)
        for (int k = 0; k < 4; ++k)
          sums[k] += in[i + k];
    }
    Index &i = next[3];
    for (Index last = std::min(end[3], i + step[3]); i < last; ++i)
      if (PastCache)
        __builtin_nontemporal_store(sums[0], out + i);
      else
        out[i] = sums[0];
  }
  [[maybe_unused]] volatile Vector used = sums[0] + sums[1] + sums[2] + sums[3];
}

template <bool PastCache> void move(const Problem &p) {
  if (p.threads == 1)
    return move_share<PastCache>(p, 0);
#pragma omp parallel
  move_share<PastCache>(p, omp_get_thread_num());
}

/// Does `p.n` floating-point operations.
void multiply_add(const Problem &p) {
  constexpr int chains = 12;
#pragma omp parallel
  {
    const auto *in = reinterpret_cast<const Vector *>(p.a);
    Vector sums[chains];
    std::copy_n(in + 2, chains, sums);
    for (Index i = p.n / (2 * lanes * chains * p.threads); i > 0; --i)
      for (Vector &sum : sums)
        sum = sum * in[0] + in[1];
    for (const Vector &sum : sums) {
      [[maybe_unused]] volatile Vector used = sum;
    }
  }
}

} // namespace

const Kernels kernels = {
    {"move", move<false>},
    {"move_past_cache", move<true>},
    {"multiply_add", multiply_add},
};
