// Sample inputs and printing for tests that run.

#ifndef ARX_TEST_HARNESS_HPP
#define ARX_TEST_HARNESS_HPP

#include <arx/arx.hpp>

#include <cstdio>
#include <tuple>

namespace harness {

// To optimise these for each type of array would take longer than to run them.
#ifdef __clang__
#pragma clang optimize off
#endif

using arx::Int;

/// Extents that reach empty loops, tails, and whole vectors.
inline constexpr Int sizes[] = {0, 1, 2, 7, 16, 31, 67};

/// The next of a fixed sequence of numbers below 2^24.
inline Int next_random() {
  static std::uint32_t state = 1;
  state = 1664525U * state + 1013904223U;
  return state >> 8U;
}

/// An array of integers in `[low, high)`.
template <class T = Int, class... Extents>
auto sample_in(Int low, Int high, const Extents &...extents) {
  arx::ArrayOf<T, arx::detail::total_axes<Extents...>()> array(extents...);
  for (T &x : array)
    x = static_cast<T>(low + next_random() % (high - low));
  return array;
}

/// An array of floats in `[-1, 1)`, of bools, or of integers below 100 in size.
template <class T = float, class... Extents>
auto sample(const Extents &...extents) {
  if constexpr (std::is_floating_point_v<T>) {
    auto array = sample_in<T>(-1024, 1024, extents...);
    for (T &x : array)
      x /= 1024;
    return array;
  } else {
    return sample_in<T>(std::is_signed_v<T> ? -99 : 0,
                        std::is_same_v<T, bool> ? 2 : 100, extents...);
  }
}

template <class T> void print(const T &value) {
  if constexpr (arx::AnyArray<T>) {
    print(value.shape());
    arx::detail::for_each_index(
        value.shape(), [&](const auto &at) { print(value.element(at)); });
  } else if constexpr (arx::Vector<T>) {
    std::printf(" [");
    for (const Int x : value)
      print(x);
    std::printf(" ]");
  } else if constexpr (std::is_floating_point_v<T>) {
    std::printf(" %.8e", static_cast<double>(value));
  } else if constexpr (std::is_unsigned_v<T>) {
    std::printf(" %llu", static_cast<unsigned long long>(value));
  } else if constexpr (arx::Scalar<T>) {
    std::printf(" %lld", static_cast<long long>(value));
  } else {
    std::apply([](const auto &...parts) { (print(parts), ...); }, value);
  }
}

/// Prints a line of numbers, vectors, arrays and tuples of them.
template <class... T> void show(const char *label, const T &...values) {
  std::printf("%s:", label);
  (print(values), ...);
  std::printf("\n");
}

/// Prints whether `f` fails a check, which is the same in both builds.
template <class F> void show_outcome(const char *label, F f) {
  try {
    f();
    std::printf("%s: returned\n", label);
  } catch (const arx::contract_error &) {
    std::printf("%s: contract_error\n", label);
  }
}

/// Prints the message with which `f` fails a check.
template <class F> void show_failure(const char *label, F f) {
  try {
    f();
    std::printf("%s: returned\n", label);
  } catch (const arx::contract_error &error) {
    std::printf("%s: %s\n", label, error.what());
  }
}

#ifdef __clang__
#pragma clang optimize on
#endif

} // namespace harness

#endif
