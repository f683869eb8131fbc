// Only a product that is spelt in the same expression fuses with a sum.
// RUN: %compare-all %s
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-print-after=reflect %s 2>&1 | FileCheck %s --ignore-case

#include "kernel.hpp"

#include <bit>

template <class T> T scaled(T by, T x, T y) { return by * x + y; }
template <class T> T reduced(T by, T x, T y) { return y - x * by; }
template <class T> T negated(T by, T x, T y) { return -(x * by) + y; }
template <class T> T updated(T by, T x, T y) { return y += by * x; }
template <class T> T paired(T by, T x, T y, T z) { return by * x + y * z; }

template <class T> [[arx::extract]] std::array<T, 5> folded(T a, T square) {
  const T product = a * a;
  return {scaled<T>(1, product, -square), reduced<T>(1, product, square),
          negated<T>(1, product, square), updated<T>(1, product, -square),
          paired<T>(1, -square, a, a)};
}

// CHECK-LABEL: spelt
// CHECK-COUNT-3: {{mul.?add}}
[[arx::extract]] float spelt(float a, float b, float c) {
  return scaled(a, b, c) * negated(a, c, b) * (c - static_cast<float>(b * b));
}

template <class T, class Bits> void show_bits() {
  volatile T a = 1 + 3 * std::numeric_limits<T>::epsilon();
  volatile T square = a * a;
  for (const T x : folded<T>(a, square))
    show("bits", std::bit_cast<Bits>(x));
}

int main() {
  show_bits<float, std::uint32_t>();
  show_bits<double, std::uint64_t>();
}
