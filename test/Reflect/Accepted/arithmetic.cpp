// Every element type promotes, wraps, truncates and converts as in C++.
// RUN: %compare %s > %t

#include "kernel.hpp"

#include <bit>
#include <cassert>
#include <numeric>

template <class T>
[[arx::extract]] Array<T, n, 8> integers(View<T, n> a, View<T, n> b) {
  return imap(a.size(), [&](Int i) {
    T x = a(i);
    const T y = b(i);
    T stepped = x;
    stepped++;
    stepped *= 3;
    stepped >>= 1;
    return Array<T, 8>{T(x + y),
                       T(x * y),
                       T(y == 0 ? 0 : x / y),
                       T(y == 0 ? 0 : x % y),
                       T(~x ^ (x << (y & 3))),
                       stepped,
                       std::max(x, y),
                       T(x < y)};
  });
}

[[arx::extract]] Array<double, n> floats(View<float, n> a) {
  return map(
      [](float x) {
        const double wide =
            std::pow(std::abs(x), 3) + std::hypot(x, 2.0) + std::fmod(x, 0.3F);
        return wide + std::floor(4 * x) + std::copysign(1.0F, x) + fabsf(x) +
               std::isnan(x) + std::signbit(x) + std::isfinite(1 / x) +
               static_cast<double>(std::lround(9 * x)) +
               std::clamp(x, -0.5F, 0.5F) + static_cast<int>(x * 100) +
               std::lerp(1.0F, 3.0F, x);
      },
      a);
}

[[arx::extract]] std::uint64_t bits(std::uint32_t x, float y) {
  assert(y > -1);
  return std::popcount(x) + std::countl_zero(x) +
         std::rotl(x, 5) * 0x9E3779B97F4A7C15ULL +
         std::bit_cast<std::uint32_t>(y) + std::abs(-static_cast<int>(x % 50));
}

[[arx::extract]] std::array<Int, 4> divisors(int x, std::uint8_t y) {
  return {std::gcd(x, y), std::gcd(x, 12U), std::lcm(Int{x}, y),
          std::gcd(y, y)};
}

// Only a product that is written within the sum may be contracted.
[[arx::extract]] bool rounds_twice(float x) {
  const float square = x * x;
  const float again = x * x;
  return square - again == 0;
}

template <class... T> void show_integers(Int size) {
  (show("integers", integers<T>(sample<T>(size), sample<T>(size))), ...);
}

int main() {
  for (const Int size : sizes) {
    show_integers<std::int8_t, std::uint8_t, std::int16_t, std::uint16_t, int,
                  unsigned, Int, std::uint64_t>(size);
    show("floats", floats(sample(size)), bits(size * 77777, size),
         rounds_twice(size + 0.1F));
    show("divisors", divisors(-6 * size, 4 * size), divisors(0, 9));
  }
}
