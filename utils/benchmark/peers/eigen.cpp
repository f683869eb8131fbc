// Eigen's Tensor module, on a thread pool.

#define EIGEN_USE_THREADS
#include "../harness.hpp"
#include "jacobi.hpp"
#include <unsupported/Eigen/CXX11/Tensor>
#include <vector>

namespace {

using Eigen::type2index;
using Pair = Eigen::array<Index, 2>;
template <int Rank> using Tensor = Eigen::Tensor<float, Rank, Eigen::RowMajor>;
template <int Axis> using Along = Eigen::IndexList<type2index<Axis>>;

template <class... Extents> auto in(const float *data, Extents... extents) {
  return Eigen::TensorMap<const Tensor<sizeof...(Extents)>>(data, extents...);
}

template <class... Extents> auto out(float *data, Extents... extents) {
  return Eigen::TensorMap<Tensor<sizeof...(Extents)>>(data, extents...);
}

const Eigen::ThreadPoolDevice &threads(const Problem &p) {
  static Eigen::ThreadPool pool(p.threads);
  static const Eigen::ThreadPoolDevice device(&pool, p.threads);
  return device;
}

/// Calls `f(i)` for each `i` below `count`. Work on one row at a time beats
/// Eigen's broadcasts, which pass over the whole array for each reduction.
template <class F> void each(const Problem &p, Index count, Index cycles, F f) {
  threads(p).parallelFor(count, {0, 0, static_cast<double>(cycles)},
                         [&](Index first, Index last) {
                           for (Index i = first; i < last; ++i)
                             f(i);
                         });
}

template <class Reduction> float scalar(const Reduction &reduction) {
  Eigen::TensorFixedSize<float, Eigen::Sizes<>, Eigen::RowMajor> result =
      reduction;
  return result();
}

void logistic(const Problem &p) {
  out(p.out, p.n).device(threads(p)) = in(p.a, p.n).sigmoid();
}

void squared_error(const Problem &p) {
  out(p.out).device(threads(p)) = (in(p.a, p.n) - in(p.b, p.n)).square().sum();
  *p.out /= 2;
}

void axpy(const Problem &p) { out(p.out, p.n) += axpy_factor * in(p.a, p.n); }

void transposed_sum(const Problem &p) {
  out(p.out, p.m, p.n).device(threads(p)) =
      in(p.a, p.n, p.m).shuffle(Pair{1, 0}) + in(p.b, p.m, p.n).square();
}

void pool(const Problem &p) {
  each(p, p.m, p.n, [&](Index i) {
    auto pairs =
        in(p.a + 4 * i * p.n, p.n, 2) + in(p.a + (4 * i + 2) * p.n, p.n, 2);
    out(p.out + i * p.n, p.n) = (pairs.chip<1>(0) + pairs.chip<1>(1)) * 0.25F;
  });
}

void blur(const Problem &p) {
  each(p, p.m, p.n, [&](Index i) {
    auto across = [&](Index down) {
      const float *a = p.a + (i + down) * (p.n + 2);
      return (in(a, p.n) + in(a + 1, p.n) + in(a + 2, p.n)) * (1.0F / 3);
    };
    out(p.out + i * p.n, p.n) =
        (across(0) + across(1) + across(2)) * (1.0F / 3);
  });
}

void convolution(const Problem &p) {
  out(p.out, p.m, p.n).device(threads(p)) =
      in(p.a, p.m + 4, p.n + 4).convolve(in(p.b, 5, 5), Pair{0, 1});
}

void jacobi(const Problem &p) {
  jacobi_by_rows(
      p, [&](auto f) { each(p, p.m, p.n, f); },
      [](const float *u, float *v, Index n) {
        out(v, n - 2) = (in(u - n, n - 2) + in(u + n, n - 2) +
                         in(u - 1, n - 2) + in(u + 1, n - 2)) *
                        0.25F;
      });
}

void softmax(const Problem &p) {
  each(p, p.m, 4 * p.n, [&](Index i) {
    auto a = in(p.a + i * p.n, p.n);
    auto e = out(p.out + i * p.n, p.n);
    e = (a - scalar(a.maximum())).exp();
    e = e * (1 / scalar(e.sum()));
  });
}

void layer_norm(const Problem &p) {
  each(p, p.m, 2 * p.n, [&](Index i) {
    auto a = in(p.a + i * p.n, p.n);
    auto d = a - scalar(a.sum()) / p.n;
    float scale = 1 / std::sqrt(scalar(d.square().sum()) / p.n + norm_epsilon);
    out(p.out + i * p.n, p.n) = d * scale * in(p.b, p.n) + in(p.c, p.n);
  });
}

void column_sums(const Problem &p) {
  out(p.out, p.n).device(threads(p)) = in(p.a, p.m, p.n).sum(Along<0>());
}

void nbody(const Problem &p) {
  each(p, p.n, 4 * p.n, [&](Index i) {
    thread_local Tensor<1> strength(p.n);
    auto d = [&](Index axis) {
      return in(p.a + axis * p.n, p.n) - p.a[axis * p.n + i];
    };
    strength = d(0).square() + d(1).square() + d(2).square() + softening;
    strength = in(p.b, p.n) / (strength * strength.sqrt());
    for (Index axis = 0; axis < 3; ++axis)
      p.out[axis * p.n + i] = scalar((d(axis) * strength).sum());
  });
}

void matvec(const Problem &p) {
  each(p, p.m, p.n, [&](Index i) {
    p.out[i] = scalar((in(p.a + i * p.n, p.n) * in(p.b, p.n)).sum());
  });
}

/// Contracts the columns of the first operand with this axis of the second.
Eigen::array<Eigen::IndexPair<int>, 1> with_axis(int axis) {
  return {{{1, axis}}};
}

void matmul(const Problem &p) {
  out(p.out, p.m, p.n).device(threads(p)) =
      in(p.a, p.m, p.k).contract(in(p.b, p.k, p.n), with_axis(0));
}

void matmul_transposed(const Problem &p) {
  out(p.out, p.m, p.n).device(threads(p)) =
      in(p.a, p.m, p.k).contract(in(p.b, p.n, p.k), with_axis(1));
}

void matmul_batched(const Problem &p) {
  each(p, p.batch, p.m * p.n * p.k, [&](Index t) {
    out(p.out + t * p.m * p.n, p.m, p.n) =
        in(p.a + t * p.m * p.k, p.m, p.k)
            .contract(in(p.b + t * p.k * p.n, p.k, p.n), with_axis(0));
  });
}

void dense_layer(const Problem &p) {
  matmul(p);
  each(p, p.m, p.n, [&](Index i) {
    auto row = out(p.out + i * p.n, p.n);
    row = (row + in(p.c, p.n)).cwiseMax(0.0F);
  });
}

} // namespace

const Kernels kernels = {
    ARRAY_KERNELS,
    PRODUCT_KERNELS,
    {"matmul_batched", matmul_batched},
};
