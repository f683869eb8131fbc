// What a peer gives the harness: a function for each kernel that it has.

#ifndef ARX_BENCHMARK_HARNESS_HPP
#define ARX_BENCHMARK_HARNESS_HPP

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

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
