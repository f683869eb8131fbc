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
  /// Integers in `[low, high]`.
  plain,
  /// Those, and a few elements that are NaN or infinite.
  non_finite,
  /// Any value of the type, and often one near an end of it or of a narrower.
  extreme,
  /// Floats that use every bit of their mantissas.
  fractions,
  /// Floats whose sum depends on its order.
  cancelling,
};

/// Draws an array, which ends or starts at a page that cannot be touched. Those
/// that are `shared`, and alike in type and range, sometimes overlap.
template <class T>
T *draw(const Shape &shape, Int low, Int high, Filling filling, bool shared);

/// Whether later arguments may lie in memory, and whether it outlasts the call.
enum class Loan : std::uint8_t { none, kept, moved };

/// Fills memory that the caller owns.
template <class T> void fill(T *data, Int count, Int low, Int high, Loan loan);

/// Sometimes puts `value` in one element.
template <class T> void flaw(T *data, Int count, Int value);

/// Only an array that is not `written` may reach one element twice.
Shape draw_strides(const Shape &shape, bool written);
/// The shape of the memory under a strided array.
Shape reach(const Shape &shape, const Shape &strides);

/// Abandons a trial for which there is no valid input.
void need(bool condition);

template <class T>
void print(const char *role, const Shape &shape, const T *elements);

/// Has an argument printed before and after the call.
void watch(const void *argument, void (*show)(const char *, const void *));

template <class A> void watch(const A &array) {
  watch(&array, [](const char *role, const void *argument) {
    const A &now = *static_cast<const A *>(argument);
    print(role, now.shape(), now.memory().data);
  });
}

/// Prints the arguments when it is made, and again when it is destroyed.
struct Call {
  Call();
  Call(const Call &) = delete;
  Call &operator=(const Call &) = delete;
  ~Call();
};

/// A result that shows how often it was moved.
template <class T> struct Tracked {
  explicit Tracked(T given) : value(given) {}
  Tracked(Tracked &&from) noexcept : value(from.value), moves(from.moves + 1) {}
  T value;
  Int moves = 0;
};

template <class T> void result(const T &value) {
  if constexpr (arx::AnyArray<T>)
    print("out", value.shape(), value.memory().data);
  else
    print("out", {}, &value);
}

template <class T> void result(const Tracked<T> &tracked) {
  result(tracked.value);
  print("moves", {}, &tracked.moves);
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
