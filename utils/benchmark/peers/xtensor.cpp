// xtensor with xsimd. It is fastest on contiguous rows, so OpenMP shares those
// out. Its matrix products are calls of a BLAS, which is a peer of its own.

#define XTENSOR_USE_XSIMD
#include "../harness.hpp"
#include "jacobi.hpp"
#include <vector>
#include <xtensor/xadapt.hpp>
#include <xtensor/xmanipulation.hpp>
#include <xtensor/xnoalias.hpp>
#include <xtensor/xtensor.hpp>
#include <xtensor/xview.hpp>

namespace {

template <class... Extents> auto in(const float *data, Extents... extents) {
  return xt::adapt(std::move(data), (extents * ...), xt::no_ownership(),
                   std::array{static_cast<std::size_t>(extents)...});
}

template <class E, class... Extents>
void assign(const E &value, float *data, Extents... extents) {
  auto target = xt::adapt(std::move(data), (extents * ...), xt::no_ownership(),
                          std::array{static_cast<std::size_t>(extents)...});
  xt::noalias(target) = value;
}

template <class F> void each(const Problem &p, Index count, F f) {
#pragma omp parallel for if (p.threads > 1)
  for (Index i = 0; i < count; ++i)
    f(i);
}

/// Calls `f(first, length)` on pieces of [0, n) that fit the nearest cache.
template <class F> void each_piece(const Problem &p, F f) {
  constexpr Index piece = 4096;
  each(p, (p.n + piece - 1) / piece,
       [&](Index i) { f(i * piece, std::min(piece, p.n - i * piece)); });
}

/// Only a reduction of stored elements runs in vectors.
template <class E> float total(const E &terms) {
  thread_local xt::xtensor<float, 1> stored;
  xt::noalias(stored) = terms;
  return xt::sum<float>(stored, xt::evaluation_strategy::immediate)();
}

void logistic(const Problem &p) {
  each_piece(p, [&](Index first, Index length) {
    assign(1.0F / (1.0F + xt::exp(-in(p.a + first, length))), p.out + first,
           length);
  });
}

void squared_error(const Problem &p) {
  float sum = 0;
  each_piece(p, [&](Index first, Index length) {
    float part =
        total(xt::square(in(p.a + first, length) - in(p.b + first, length)));
#pragma omp atomic
    sum += part;
  });
  *p.out = sum / 2;
}

void axpy(const Problem &p) {
  assign(axpy_factor * in(p.a, p.n) + in(p.out, p.n), p.out, p.n);
}

void transposed_sum(const Problem &p) {
  each(p, p.m, [&](Index i) {
    assign(xt::view(in(p.a, p.n, p.m), xt::all(), i) +
               xt::square(in(p.b + i * p.n, p.n)),
           p.out + i * p.n, p.n);
  });
}

void pool(const Problem &p) {
  each(p, p.m, [&](Index i) {
    auto at = [&](Index down, Index right) {
      return xt::view(in(p.a + (2 * i + down) * 2 * p.n, p.n, Index{2}),
                      xt::all(), right);
    };
    assign((at(0, 0) + at(0, 1) + at(1, 0) + at(1, 1)) * 0.25F, p.out + i * p.n,
           p.n);
  });
}

void blur(const Problem &p) {
  each(p, p.m, [&](Index i) {
    auto across = [&](Index down) {
      const float *a = p.a + (i + down) * (p.n + 2);
      return (in(a, p.n) + in(a + 1, p.n) + in(a + 2, p.n)) * (1.0F / 3);
    };
    assign((across(0) + across(1) + across(2)) * (1.0F / 3), p.out + i * p.n,
           p.n);
  });
}

void convolution(const Problem &p) {
  each(p, p.m, [&](Index i) {
    float *out = p.out + i * p.n;
    std::fill_n(out, p.n, 0);
    for (Index y = 0; y < 5; ++y) {
      auto tap = [&](Index x) {
        return p.b[5 * y + x] * in(p.a + (i + y) * (p.n + 4) + x, p.n);
      };
      assign(in(out, p.n) + tap(0) + tap(1) + tap(2) + tap(3) + tap(4), out,
             p.n);
    }
  });
}

void jacobi(const Problem &p) {
  jacobi_by_rows(
      p, [&](auto f) { each(p, p.m, f); },
      [](const float *u, float *v, Index n) {
        assign((in(u - n, n - 2) + in(u + n, n - 2) + in(u - 1, n - 2) +
                in(u + 1, n - 2)) *
                   0.25F,
               v, n - 2);
      });
}

void softmax(const Problem &p) {
  each(p, p.m, [&](Index i) {
    auto a = in(p.a + i * p.n, p.n);
    float *out = p.out + i * p.n;
    float top = xt::amax(a, xt::evaluation_strategy::immediate)();
    assign(xt::exp(a - top), out, p.n);
    assign(in(out, p.n) * (1 / total(in(out, p.n))), out, p.n);
  });
}

void layer_norm(const Problem &p) {
  each(p, p.m, [&](Index i) {
    auto a = in(p.a + i * p.n, p.n);
    float mean = total(a) / p.n;
    float scale =
        1 / std::sqrt(total(xt::square(a - mean)) / p.n + norm_epsilon);
    assign((a - mean) * scale * in(p.b, p.n) + in(p.c, p.n), p.out + i * p.n,
           p.n);
  });
}

void column_sums(const Problem &p) {
  assign(xt::sum<float>(in(p.a, p.m, p.n), {0},
                        xt::evaluation_strategy::immediate),
         p.out, p.n);
}

void nbody(const Problem &p) {
  each(p, p.n, [&](Index i) {
    thread_local xt::xtensor<float, 1> strength;
    auto d = [&](Index axis) {
      return in(p.a + axis * p.n, p.n) - p.a[axis * p.n + i];
    };
    xt::noalias(strength) =
        xt::square(d(0)) + xt::square(d(1)) + xt::square(d(2)) + softening;
    xt::noalias(strength) = in(p.b, p.n) / (strength * xt::sqrt(strength));
    for (Index axis = 0; axis < 3; ++axis)
      p.out[axis * p.n + i] = total(d(axis) * strength);
  });
}

void matvec(const Problem &p) {
  each(p, p.m, [&](Index i) {
    p.out[i] = total(in(p.a + i * p.n, p.n) * in(p.b, p.n));
  });
}

} // namespace

const Kernels kernels = {
    ARRAY_KERNELS,
};
