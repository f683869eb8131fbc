// Calls the pipelines that halide_pipelines.cpp has compiled.

#include "../harness.hpp"
#include <HalideRuntime.h>
#include <algorithm>
#include <vector>

using Pipeline = int(halide_buffer_t *, halide_buffer_t *, halide_buffer_t *,
                     halide_buffer_t *);

extern "C" Pipeline pipeline_logistic, pipeline_squared_error, pipeline_axpy,
    pipeline_transposed_sum, pipeline_pool, pipeline_blur, pipeline_convolution,
    pipeline_jacobi, pipeline_softmax, pipeline_layer_norm,
    pipeline_column_sums, pipeline_nbody, pipeline_matvec, pipeline_matmul,
    pipeline_matmul_transposed, pipeline_dense_layer;

namespace {

/// Dense memory, with its extents from the innermost out.
struct Buffer : halide_buffer_t {
  Buffer(const float *data = nullptr, Index width = 1, Index height = 1,
         Index depth = 1)
      : halide_buffer_t(),
        axes{axis(width, 1), axis(height, width), axis(depth, width * height)} {
    host = reinterpret_cast<std::uint8_t *>(const_cast<float *>(data));
    type = halide_type_of<float>();
    dimensions = 3;
    dim = axes;
  }
  Buffer(const Buffer &) = delete;

  static halide_dimension_t axis(Index extent, Index stride) {
    return {0, static_cast<int>(extent), static_cast<int>(stride)};
  }

  halide_dimension_t axes[3];
};

void call(Pipeline pipeline, Buffer &&out, Buffer &&a, Buffer &&b = {},
          Buffer &&c = {}) {
  pipeline(&a, &b, &c, &out);
}

void jacobi(const Problem &p) {
  static std::vector<float> other(p.m * p.n);
  Index n = p.n;
  const float *from = p.a;
  for (Index left = p.k; left > 0; --left) {
    float *to = left % 2 == 1 ? p.out : other.data();
    // Each of the two arrays needs the border once.
    if (left > p.k - 2) {
      std::copy_n(from, n + 1, to);
      for (Index end = 2 * n - 1; end < (p.m - 1) * n; end += n)
        std::copy_n(from + end, 2, to + end);
      std::copy_n(from + (p.m - 1) * n, n, to + (p.m - 1) * n);
    }
    Buffer interior(to + n + 1, n, p.m);
    for (int axis : {0, 1}) {
      interior.axes[axis].min = 1;
      interior.axes[axis].extent -= 2;
    }
    call(pipeline_jacobi, std::move(interior), {from, n, p.m});
    from = to;
  }
}

void matmul(const Problem &p) {
  call(pipeline_matmul, {p.out, p.n, p.m, p.batch}, {p.a, p.k, p.m, p.batch},
       {p.b, p.n, p.k, p.batch});
}

using P = const Problem &;

} // namespace

const Kernels kernels = {
    {"logistic",
     [](P p) { call(pipeline_logistic, {p.out, p.n}, {p.a, p.n}); }},
    {"squared_error",
     [](P p) {
       call(pipeline_squared_error, {p.out}, {p.a, p.n}, {p.b, p.n});
     }},
    {"axpy", [](P p) { call(pipeline_axpy, {p.out, p.n}, {p.a, p.n}); }},
    {"transposed_sum",
     [](P p) {
       call(pipeline_transposed_sum, {p.out, p.n, p.m}, {p.a, p.m, p.n},
            {p.b, p.n, p.m});
     }},
    {"pool",
     [](P p) {
       call(pipeline_pool, {p.out, p.n, p.m}, {p.a, 2 * p.n, 2 * p.m});
     }},
    {"blur",
     [](P p) {
       call(pipeline_blur, {p.out, p.n, p.m}, {p.a, p.n + 2, p.m + 2});
     }},
    {"convolution",
     [](P p) {
       call(pipeline_convolution, {p.out, p.n, p.m}, {p.a, p.n + 4, p.m + 4},
            {p.b, 5, 5});
     }},
    {"jacobi", jacobi},
    {"softmax",
     [](P p) { call(pipeline_softmax, {p.out, p.n, p.m}, {p.a, p.n, p.m}); }},
    {"layer_norm",
     [](P p) {
       call(pipeline_layer_norm, {p.out, p.n, p.m}, {p.a, p.n, p.m}, {p.b, p.n},
            {p.c, p.n});
     }},
    {"column_sums",
     [](P p) { call(pipeline_column_sums, {p.out, p.n}, {p.a, p.n, p.m}); }},
    {"nbody",
     [](P p) {
       call(pipeline_nbody, {p.out, p.n, 3}, {p.a, p.n, 3}, {p.b, p.n});
     }},
    {"matvec",
     [](P p) {
       call(pipeline_matvec, {p.out, 1, p.m}, {p.a, p.n, p.m}, {p.b, p.n});
     }},
    {"matmul", matmul},
    {"matmul_transposed",
     [](P p) {
       call(pipeline_matmul_transposed, {p.out, p.n, p.m}, {p.a, p.k, p.m},
            {p.b, p.k, p.n});
     }},
    {"matmul_batched", matmul},
    {"dense_layer",
     [](P p) {
       call(pipeline_dense_layer, {p.out, p.n, p.m}, {p.a, p.k, p.m},
            {p.b, p.n, p.k}, {p.c, p.n});
     }},
};
