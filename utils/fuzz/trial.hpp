// Runs generated kernels on sample inputs, and prints the outcomes in the form
// that utils/sac/compare_sac.py reads.

#ifndef ARX_UTILS_FUZZ_TRIAL_HPP
#define ARX_UTILS_FUZZ_TRIAL_HPP

#include <arx/apl.hpp>

#include <array>
#include <bit>
#include <cstdint>
#include <tuple>

namespace fuzz {

using arx::Int;
using Shape = arx::Vec<arx::dyn>;

/// An extent for a size name: 0 in the first trial, then ever larger ones.
Int draw_size();
/// A small shape of rank 0 to 3.
Shape draw_shape();

/// Draws an integer in `[low, high]` for a parameter.
template <class T> T draw(Int low, Int high);

enum class Filling : std::uint8_t {
  plain,
  /// Sometimes lies within an earlier array of its type.
  overlapping,
  /// Has a few elements that are NaN or infinite.
  non_finite,
};

/// Draws an array of such integers. It ends or starts at a page that cannot be
/// touched.
template <class T>
T *draw(const Shape &shape, Int low, Int high, Filling filling);

/// Abandons a trial for which there is no valid input.
void need(bool condition);

template <class T>
void print(const char *role, const Shape &shape, const T *elements);

template <class T> void result(const T &value) {
  if constexpr (arx::AnyArray<T>)
    print("out", value.shape(), value.memory().data);
  else
    print("out", {}, &value);
}

template <class... T> void result(const std::tuple<T...> &values) {
  std::apply([](const T &...value) { (result(value), ...); }, values);
}

/// Makes `run`, which draws arguments and calls a kernel, part of the program.
struct Kernel {
  Kernel(const char *name, void (*run)());
};

} // namespace fuzz

#endif
