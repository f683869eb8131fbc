// Careful loops: OpenMP threads and vectors, tiles, row buffers, -ffast-math
// and the vector libm. Both Clang and GCC build them, and the faster counts.

#include "../harness.hpp"
#include "jacobi.hpp"
#include "network.hpp"
#include <algorithm>
#include <cmath>
#include <omp.h>
#include <vector>

namespace {

/// Calls `f(first, last)` on each thread's share of [0, count).
template <class F> void share(const Problem &p, Index count, F f) {
  if (p.threads == 1)
    return f(0, count);
#pragma omp parallel
  {
    Index threads = omp_get_num_threads();
    Index own = omp_get_thread_num();
    f(count * own / threads, count * (own + 1) / threads);
  }
}

template <class F> void each(const Problem &p, Index count, F f) {
  share(p, count, [&](Index first, Index last) {
    for (Index i = first; i < last; ++i)
      f(i);
  });
}

/// Sets `out[i] = f(i)` in vectors.
template <class F> void fill(float *__restrict out, Index length, F f) {
#pragma omp simd
  for (Index i = 0; i < length; ++i)
    out[i] = f(i);
}

/// Adds up `f(i)` in several vectors at once.
template <class F> float total(Index length, F f) {
  constexpr Index lanes = 64;
  float sums[lanes] = {};
  Index whole = length / lanes * lanes;
  for (Index i = 0; i < whole; i += lanes)
#pragma omp simd
    for (Index lane = 0; lane < lanes; ++lane)
      sums[lane] += f(i + lane);
  float sum = 0;
  for (float part : sums)
    sum += part;
#pragma omp simd reduction(+ : sum)
  for (Index i = whole; i < length; ++i)
    sum += f(i);
  return sum;
}

void logistic(const Problem &p) {
  share(p, p.n, [&](Index first, Index last) {
    const float *a = p.a + first;
    fill(p.out + first, last - first,
         [=](Index i) { return 1 / (1 + std::exp(-a[i])); });
  });
}

void squared_error(const Problem &p) {
  float sum = 0;
  share(p, p.n, [&](Index first, Index last) {
    const float *a = p.a + first;
    const float *b = p.b + first;
    float part = total(last - first,
                       [=](Index i) { return (a[i] - b[i]) * (a[i] - b[i]); });
#pragma omp atomic
    sum += part;
  });
  *p.out = sum / 2;
}

void axpy(const Problem &p) {
  const float *__restrict x = p.a;
  float *__restrict y = p.out;
  for (Index i = 0, n = p.n; i < n; ++i)
    y[i] += axpy_factor * x[i];
}

void transposed_sum(const Problem &p) {
  constexpr Index tile = 32;
  each(p, (p.m + tile - 1) / tile, [&](Index band) {
    Index m = p.m;
    for (Index left = 0; left < p.n; left += tile)
      for (Index i = band * tile; i < std::min(m, (band + 1) * tile); ++i) {
        const float *a = p.a + left * m + i;
        const float *b = p.b + i * p.n + left;
        fill(p.out + i * p.n + left, std::min(tile, p.n - left),
             [=](Index j) { return a[j * m] + b[j] * b[j]; });
      }
  });
}

void pool(const Problem &p) {
  each(p, p.m, [&](Index i) {
    const float *upper = p.a + 4 * i * p.n;
    const float *lower = upper + 2 * p.n;
    fill(p.out + i * p.n, p.n, [=](Index j) {
      return (upper[2 * j] + upper[2 * j + 1] + lower[2 * j] +
              lower[2 * j + 1]) /
             4;
    });
  });
}

void unpool(const Problem &p) {
  each(p, 2 * p.m, [&](Index i) {
    const Index n = p.n;
    const float *__restrict from = p.a + i / 2 * n;
    float *__restrict to = p.out + 2 * i * n;
    for (Index j = 0; j < n; ++j)
      to[2 * j] = to[2 * j + 1] = from[j] / 4;
  });
}

void convolution_1d(const Problem &p) {
  constexpr Index width = 128;
  each(p, (p.n + width - 1) / width, [&](Index block) {
    // The last block overlaps the one before it, and stores only its own part.
    const Index first = std::min(block * width, p.n - width);
    float sums[width] = {};
    for (Index q = 0; q < p.k; ++q)
      for (Index j = 0; j < width; ++j)
        sums[j] += p.b[q] * p.a[first + q + j];
    if (first == block * width)
      std::copy_n(sums, width, p.out + first);
    else
      std::copy(sums + (block * width - first), sums + width,
                p.out + block * width);
  });
}

void blur(const Problem &p) {
  share(p, p.m, [&](Index first, Index last) {
    Index n = p.n;
    thread_local std::vector<float> window(3 * n);
    float *rows = window.data();
    for (Index i = first; i < last + 2; ++i) {
      const float *a = p.a + i * (n + 2);
      fill(rows + i % 3 * n, n,
           [=](Index j) { return (a[j] + a[j + 1] + a[j + 2]) / 3; });
      if (i >= first + 2)
        fill(p.out + (i - 2) * n, n, [=](Index j) {
          return (rows[j] + rows[n + j] + rows[2 * n + j]) / 3;
        });
    }
  });
}

void convolution(const Problem &p) {
  each(p, p.m, [&](Index i) {
    Index pitch = p.n + 4;
    const float *a = p.a + i * pitch;
    float w[25];
    std::copy_n(p.b, 25, w);
    fill(p.out + i * p.n, p.n, [&](Index j) {
      float sum = 0;
#pragma GCC unroll 25
      for (int tap = 0; tap < 25; ++tap)
        sum += w[tap] * a[tap / 5 * pitch + j + tap % 5];
      return sum;
    });
  });
}

void jacobi(const Problem &p) {
  jacobi_by_rows(
      p, [&](auto f) { each(p, p.m, f); },
      [](const float *u, float *v, Index n) {
        fill(v, n - 2, [=](Index j) {
          return (u[j - n] + u[j + n] + u[j - 1] + u[j + 1]) / 4;
        });
      });
}

void softmax(const Problem &p) {
  each(p, p.m, [&](Index i) {
    Index n = p.n;
    const float *a = p.a + i * n;
    float *out = p.out + i * n;
    float top = a[0];
    for (Index j = 0; j < n; ++j)
      top = std::max(top, a[j]);
    fill(out, n, [=](Index j) { return std::exp(a[j] - top); });
    float scale = 1 / total(n, [=](Index j) { return out[j]; });
    for (Index j = 0; j < n; ++j)
      out[j] *= scale;
  });
}

void layer_norm(const Problem &p) {
  each(p, p.m, [&](Index i) {
    const float *a = p.a + i * p.n;
    const float *gain = p.b;
    const float *bias = p.c;
    float mean = total(p.n, [=](Index j) { return a[j]; }) / p.n;
    float squares =
        total(p.n, [=](Index j) { return (a[j] - mean) * (a[j] - mean); });
    float scale = 1 / std::sqrt(squares / p.n + norm_epsilon);
    fill(p.out + i * p.n, p.n,
         [=](Index j) { return (a[j] - mean) * scale * gain[j] + bias[j]; });
  });
}

void column_sums(const Problem &p) {
  Index n = p.n;
  std::fill_n(p.out, n, 0);
  share(p, p.m, [&](Index first, Index last) {
    thread_local std::vector<float> own;
    own.assign(n, 0);
    float *__restrict sums = own.data();
    const float *a = p.a + first * n;
    for (; first + 4 <= last; first += 4, a += 4 * n)
      for (Index j = 0; j < n; ++j)
        sums[j] += a[j] + a[n + j] + a[2 * n + j] + a[3 * n + j];
    for (; first < last; ++first, a += n)
      for (Index j = 0; j < n; ++j)
        sums[j] += a[j];
#pragma omp critical
    for (Index j = 0; j < n; ++j)
      p.out[j] += sums[j];
  });
}

void nbody(const Problem &p) {
  each(p, p.n, [&](Index i) {
    Index n = p.n;
    const float *at = p.a;
    const float *mass = p.b;
    float pull_x = 0;
    float pull_y = 0;
    float pull_z = 0;
#pragma omp simd reduction(+ : pull_x, pull_y, pull_z)
    for (Index j = 0; j < n; ++j) {
      float x = at[j] - at[i];
      float y = at[n + j] - at[n + i];
      float z = at[2 * n + j] - at[2 * n + i];
      float square = x * x + y * y + z * z + softening;
      float strength = mass[j] / (square * std::sqrt(square));
      pull_x += x * strength;
      pull_y += y * strength;
      pull_z += z * strength;
    }
    p.out[i] = pull_x;
    p.out[n + i] = pull_y;
    p.out[2 * n + i] = pull_z;
  });
}

void matvec(const Problem &p) {
  each(p, p.m, [&](Index i) {
    const float *row = p.a + i * p.n;
    const float *x = p.b;
    p.out[i] = total(p.n, [=](Index j) { return row[j] * x[j]; });
  });
}

#ifdef __AVX512F__
constexpr Index tile_width = 64;
#else
constexpr Index tile_width = 16;
#endif
constexpr Index tile_height = 6;

/// Packs one panel of the right-hand matrix at a time, and keeps a tile of the
/// result in registers. `finish(sum, column)` gives each element.
template <bool Transposed, class F> void multiply(const Problem &p, F finish) {
  Index panels = (p.n + tile_width - 1) / tile_width;
  each(p, p.batch * panels, [&](Index job) {
    struct alignas(64) Row {
      float lane[tile_width];
    };
    Index m = p.m;
    Index n = p.n;
    Index k = p.k;
    const float *a = p.a + job / panels * m * k;
    const float *b = p.b + job / panels * k * n;
    Index left = job % panels * tile_width;
    Index width = std::min(tile_width, n - left);
    thread_local std::vector<Row> storage(k);
    Row *panel = storage.data();
    for (Index q = 0; q < k; ++q)
      fill(panel[q].lane, width, [=](Index j) {
        return Transposed ? b[(left + j) * k + q] : b[q * n + left + j];
      });

    for (Index next = 0; next < m; next += tile_height) {
      Index top = std::min(next, m - tile_height);
      float sums[tile_height][tile_width] = {};
      for (Index q = 0; q < k; ++q)
#pragma GCC unroll 6
        for (Index i = 0; i < tile_height; ++i)
#pragma omp simd
          for (Index j = 0; j < tile_width; ++j)
            sums[i][j] += a[(top + i) * k + q] * panel[q].lane[j];
      for (Index i = 0; i < tile_height; ++i)
        fill(p.out + (job / panels * m + top + i) * n + left, width,
             [&](Index j) { return finish(sums[i][j], left + j); });
    }
  });
}

template <bool Transposed> void matmul(const Problem &p) {
  multiply<Transposed>(p, [](float sum, Index) { return sum; });
}

void dense_layer(const Problem &p) {
  multiply<false>(p, [bias = p.c](float sum, Index column) {
    return std::max(sum + bias[column], 0.0F);
  });
}

} // namespace

const Kernels kernels = {
    ARRAY_KERNELS,
    NAMED(unpool),
    NAMED(convolution_1d),
    {"matmul", matmul<false>},
    {"matmul_transposed", matmul<true>},
    {"matmul_batched", matmul<false>},
    {"dense_layer", dense_layer},
    {"training", network::train},
};
