// The first loops that one would write, on one thread and with no licence for
// the compiler. With -DSUM=double they are the reference for every result.

#include "../harness.hpp"
#include "network.hpp"
#include <algorithm>
#include <cmath>
#include <vector>

namespace {

using Sum = SUM;

void logistic(const Problem &p) {
  for (Index i = 0; i < p.n; ++i)
    p.out[i] = 1 / (1 + std::exp(-p.a[i]));
}

void squared_error(const Problem &p) {
  Sum total = 0;
  for (Index i = 0; i < p.n; ++i)
    total += (p.a[i] - p.b[i]) * (p.a[i] - p.b[i]);
  *p.out = total / 2;
}

void axpy(const Problem &p) {
  for (Index i = 0; i < p.n; ++i)
    p.out[i] += axpy_factor * p.a[i];
}

void transposed_sum(const Problem &p) {
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j)
      p.out[i * p.n + j] =
          p.a[j * p.m + i] + p.b[i * p.n + j] * p.b[i * p.n + j];
}

void pool(const Problem &p) {
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j) {
      const float *at = p.a + 4 * i * p.n + 2 * j;
      p.out[i * p.n + j] = (at[0] + at[1] + at[2 * p.n] + at[2 * p.n + 1]) / 4;
    }
}

void unpool(const Problem &p) {
  for (Index i = 0; i < 2 * p.m; ++i)
    for (Index j = 0; j < 2 * p.n; ++j)
      p.out[2 * i * p.n + j] = p.a[i / 2 * p.n + j / 2] / 4;
}

void convolution_1d(const Problem &p) {
  for (Index i = 0; i < p.n; ++i) {
    Sum total = 0;
    for (Index q = 0; q < p.k; ++q)
      total += p.b[q] * p.a[i + q];
    p.out[i] = total;
  }
}

void blur(const Problem &p) {
  static std::vector<float> across((p.m + 2) * p.n);
  for (Index i = 0; i < p.m + 2; ++i)
    for (Index j = 0; j < p.n; ++j) {
      const float *at = p.a + i * (p.n + 2) + j;
      across[i * p.n + j] = (at[0] + at[1] + at[2]) * (1.0F / 3);
    }
  for (Index i = 0; i < p.m * p.n; ++i)
    p.out[i] = (across[i] + across[i + p.n] + across[i + 2 * p.n]) * (1.0F / 3);
}

void convolution(const Problem &p) {
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j) {
      Sum total = 0;
      for (Index y = 0; y < 5; ++y)
        for (Index x = 0; x < 5; ++x)
          total += p.b[5 * y + x] * p.a[(i + y) * (p.n + 4) + j + x];
      p.out[i * p.n + j] = total;
    }
}

void jacobi(const Problem &p) {
  static std::vector<float> u;
  static std::vector<float> v;
  u.assign(p.a, p.a + p.m * p.n);
  v = u;
  for (Index step = 0; step < p.k; ++step, u.swap(v))
    for (Index i = 1; i < p.m - 1; ++i)
      for (Index at = i * p.n + 1; at < (i + 1) * p.n - 1; ++at)
        v[at] = (u[at - p.n] + u[at + p.n] + u[at - 1] + u[at + 1]) / 4;
  std::ranges::copy(u, p.out);
}

void softmax(const Problem &p) {
  for (Index i = 0; i < p.m; ++i) {
    const float *row = p.a + i * p.n;
    float *out = p.out + i * p.n;
    float top = *std::max_element(row, row + p.n);
    Sum total = 0;
    for (Index j = 0; j < p.n; ++j)
      total += out[j] = std::exp(row[j] - top);
    for (Index j = 0; j < p.n; ++j)
      out[j] /= total;
  }
}

void layer_norm(const Problem &p) {
  for (Index i = 0; i < p.m; ++i) {
    const float *row = p.a + i * p.n;
    Sum mean = 0;
    for (Index j = 0; j < p.n; ++j)
      mean += row[j];
    mean /= p.n;
    Sum squares = 0;
    for (Index j = 0; j < p.n; ++j)
      squares += (row[j] - mean) * (row[j] - mean);
    Sum scale = 1 / std::sqrt(squares / p.n + norm_epsilon);
    for (Index j = 0; j < p.n; ++j)
      p.out[i * p.n + j] = (row[j] - mean) * scale * p.b[j] + p.c[j];
  }
}

void column_sums(const Problem &p) {
  std::vector<Sum> totals(p.n);
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j)
      totals[j] += p.a[i * p.n + j];
  std::ranges::copy(totals, p.out);
}

void nbody(const Problem &p) {
  for (Index i = 0; i < p.n; ++i) {
    Sum pull[3] = {};
    for (Index j = 0; j < p.n; ++j) {
      float d[3];
      for (Index axis = 0; axis < 3; ++axis)
        d[axis] = p.a[axis * p.n + j] - p.a[axis * p.n + i];
      float square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + softening;
      float strength = p.b[j] / (square * std::sqrt(square));
      for (Index axis = 0; axis < 3; ++axis)
        pull[axis] += d[axis] * strength;
    }
    for (Index axis = 0; axis < 3; ++axis)
      p.out[axis * p.n + i] = pull[axis];
  }
}

float dot(const float *x, const float *y, Index length) {
  Sum total = 0;
  for (Index i = 0; i < length; ++i)
    total += x[i] * y[i];
  return total;
}

void matvec(const Problem &p) {
  for (Index i = 0; i < p.m; ++i)
    p.out[i] = dot(p.a + i * p.n, p.b, p.n);
}

void matmul(const Problem &p) {
  std::vector<Sum> row(p.n);
  for (Index i = 0; i < p.batch * p.m; ++i) {
    const float *b = p.b + i / p.m * p.k * p.n;
    std::ranges::fill(row, 0);
    for (Index q = 0; q < p.k; ++q)
      for (Index j = 0; j < p.n; ++j)
        row[j] += p.a[i * p.k + q] * b[q * p.n + j];
    std::ranges::copy(row, p.out + i * p.n);
  }
}

void matmul_transposed(const Problem &p) {
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j)
      p.out[i * p.n + j] = dot(p.a + i * p.k, p.b + j * p.k, p.k);
}

void dense_layer(const Problem &p) {
  matmul(p);
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j)
      p.out[i * p.n + j] = std::max(p.out[i * p.n + j] + p.c[j], 0.0F);
}

} // namespace

const Kernels kernels = {
    ARRAY_KERNELS,
    NAMED(unpool),
    NAMED(convolution_1d),
    PRODUCT_KERNELS,
    {"matmul_batched", matmul},
    {"training", network::train},
};
