// Every operation and conversion keeps its meaning on each element type,
// optimised or not, on old and new processors.
// RUN: %compare %s -O0
// RUN: %compare %s -march=x86-64

#include "harness.hpp"
#include <bit>

using namespace arx;
constexpr Size<"n"> n;

template <class T>
[[arx::extract]] Array<T, n> integers(View<T, n> a, View<T, n> b) {
  return imap(a.extent(0), [&](Int i) {
    using U = std::make_unsigned_t<T>;
    T x = a(i);
    T y = b(i);
    T quotient = y > 0 ? static_cast<T>(x / y + x % y) : std::min(x, y);
    auto bits = static_cast<U>(x);
    return static_cast<T>((quotient ^ (x >> (y & 7))) + (x <= y ? ~y : x | y) +
                          std::popcount(bits) + std::countl_zero(bits) +
                          static_cast<T>(bits << (y & 3)));
  });
}

template <class T> [[arx::extract]] auto conversions(View<T, n> a) {
  return std::tuple(cast<double>(a), cast<float>(a), cast<bool>(a),
                    cast<Int>(a), cast<std::int8_t>(a));
}

[[arx::extract]] Array<bool, n> truths(View<bool, n> p, View<float, n> x) {
  return imap(p.extent(0),
              [&](Int i) { return p(i) != (x(i) < 0) || x(i) == 0.5F; });
}

template <class... T> void show_each(Int size) {
  (harness::show("integers", integers<T>(harness::sample<T>(size),
                                         harness::sample<T>(size))),
   ...);
  (harness::show("conversions", conversions<T>(harness::sample<T>(size))), ...);
}

int main() {
  for (Int size : {0, 3, 131}) {
    show_each<std::int8_t, std::uint16_t, std::int32_t, std::uint64_t>(size);
    harness::show("floats", conversions<float>(harness::sample(size) * 99));
    harness::show("bools", conversions<bool>(harness::sample<bool>(size)));
    auto p = harness::sample<bool>(size);
    harness::show("truths", truths(p, harness::sample(size)));
  }
}
