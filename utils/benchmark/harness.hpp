// What a peer gives the harness: a function for each kernel that it has.

#ifndef ARX_BENCHMARK_HARNESS_HPP
#define ARX_BENCHMARK_HARNESS_HPP

#include <cstdint>
#include <map>
#include <string_view>

using Index = std::int64_t;

/// kernels.py says what the sizes and arrays of each kernel are.
struct Problem {
  Index m, n, k, batch;
  const float *a, *b, *c;
  float *out;
  /// The elements of `a`, `b`, `c` and `out`.
  Index lengths[4];
  int threads;
};

using Kernels = std::map<std::string_view, void (*)(const Problem &)>;

/// Each peer defines this.
extern const Kernels kernels;

// The numbers that kernels share.
constexpr float axpy_factor = 0.5F;
constexpr float norm_epsilon = 1e-5F;
constexpr float softening = 0.01F;
constexpr float learning_rate = 0.5F;

#endif
