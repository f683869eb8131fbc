// What a peer gives the harness: a function for each kernel that it has.

#ifndef ARX_BENCHMARK_HARNESS_HPP
#define ARX_BENCHMARK_HARNESS_HPP

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

using Index = std::int64_t;

/// cases.py says what the sizes and arrays of each kernel are.
struct Problem {
  Index m, n, k, batch;
  const float *a, *b, *c;
  float *out;
  /// The elements of `a`, `b`, `c` and `out`.
  Index lengths[4];
  int threads;
};

using Kernels = std::map<std::string_view, void (*)(const Problem &)>;

/// Each peer defines this. The name "*" stands for any kernel.
extern const Kernels kernels;

// Entries of `Kernels`, for a peer whose functions have the kernels' names.
#define NAMED(function) {#function, function}
#define ARRAY_KERNELS                                                          \
  NAMED(logistic), NAMED(squared_error), NAMED(axpy), NAMED(transposed_sum),   \
      NAMED(pool), NAMED(blur), NAMED(convolution), NAMED(jacobi),             \
      NAMED(softmax), NAMED(layer_norm), NAMED(column_sums), NAMED(nbody),     \
      NAMED(matvec)
#define PRODUCT_KERNELS                                                        \
  NAMED(matmul), NAMED(matmul_transposed), NAMED(dense_layer)

/// The first input as the bytes of images.
inline std::vector<std::uint8_t> as_pixels(const Problem &p) {
  std::vector<std::uint8_t> pixels(p.lengths[0]);
  for (Index i = 0; i < p.lengths[0]; ++i)
    pixels[i] = static_cast<std::uint8_t>((p.a[i] + 1) * 128);
  return pixels;
}

// The numbers that kernels share.
constexpr float axpy_factor = 0.5F;
constexpr float norm_epsilon = 1e-5F;
constexpr float softening = 0.01F;
constexpr float learning_rate = 0.5F;

#endif
