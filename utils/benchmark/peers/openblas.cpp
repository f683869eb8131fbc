// OpenBLAS, with loops for what it lacks.

#include "../harness.hpp"
#include <algorithm>
#include <cblas.h>
#include <vector>

namespace {

void axpy(const Problem &p) { cblas_saxpy(p.n, axpy_factor, p.a, 1, p.out, 1); }

void column_sums(const Problem &p) {
  static const std::vector<float> ones(p.m, 1);
  cblas_sgemv(CblasRowMajor, CblasTrans, p.m, p.n, 1, p.a, p.n, ones.data(), 1,
              0, p.out, 1);
}

void matvec(const Problem &p) {
  cblas_sgemv(CblasRowMajor, CblasNoTrans, p.m, p.n, 1, p.a, p.n, p.b, 1, 0,
              p.out, 1);
}

void multiply(const Problem &p, Index t) {
  cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, p.m, p.n, p.k, 1,
              p.a + t * p.m * p.k, p.k, p.b + t * p.k * p.n, p.n, 0,
              p.out + t * p.m * p.n, p.n);
}

void matmul(const Problem &p) { multiply(p, 0); }

void matmul_transposed(const Problem &p) {
  cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, p.m, p.n, p.k, 1, p.a,
              p.k, p.b, p.k, 0, p.out, p.n);
}

/// Small products go faster one to a thread.
void matmul_batched(const Problem &p) {
  openblas_set_num_threads(1);
#pragma omp parallel for
  for (Index t = 0; t < p.batch; ++t)
    multiply(p, t);
}

void dense_layer(const Problem &p) {
  matmul(p);
  for (Index i = 0; i < p.m; ++i)
    for (Index j = 0; j < p.n; ++j)
      p.out[i * p.n + j] = std::max(p.out[i * p.n + j] + p.c[j], 0.0F);
}

} // namespace

const Kernels kernels = {
    {"axpy", axpy},
    {"column_sums", column_sums},
    {"matvec", matvec},
    {"matmul", matmul},
    {"matmul_transposed", matmul_transposed},
    {"matmul_batched", matmul_batched},
    {"dense_layer", dense_layer},
};
