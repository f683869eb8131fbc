// Integers of every width keep their C++ meaning: 64 bits, truncation, wrapping
// and bits.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-integers.sac --targets=seq

#include "Inputs/prelude.hpp"

#include <bit>
#include <limits>

template <class T> [[arx::extract]] auto bits(T a, T b, std::uint8_t count) {
  const int shift = count % 8;
  return std::tuple(T(a & b), T(a | b), T(a ^ b), T(~a), T(a << shift),
                    T(a >> shift), T(a & 15), a < b, std::max(a, b));
}

template <class T> [[arx::extract]] auto divide(T a, T b) {
  expects(b != 0);
  return std::tuple(T(a / b), T(a % b), T(a / 7), T(a % 7));
}

[[arx::extract]] auto wrap(std::uint32_t a, std::uint64_t b) {
  return std::tuple(a * 1664525U - 7U, -b * b, std::int8_t(a), Int(b),
                    double(b), std::popcount(b), std::countl_zero(a),
                    std::countr_zero(b));
}

// sac2c peels the first pass, in which the sum has a constant part.
[[arx::extract]] std::uint32_t less_a_sum(View<int, n> a, std::uint32_t x) {
  for (Int i = 1; i < a.size(); ++i)
    x = x / 3 - (std::uint32_t(i) + std::uint32_t(a(i)));
  return x;
}

// sac2c finds that the subtrahend is a constant.
[[arx::extract]] std::uint32_t less_a_fold(View<std::uint32_t, n> a,
                                           std::uint32_t x) {
  return x - max(a - a) - 1U;
}

// The position passes 2^31 on its way to an index.
[[arx::extract]] int far(View<int, n + 1> a, Nat step) {
  return a(step * a.extent(0) / 3 % a.extent(0));
}

[[arx::extract]] Int square_sum(View<Int, n> a) { return sum(a * a); }

template <class T>
void try_type(const char *bits_name, const char *divide_name) {
  using Limits = std::numeric_limits<T>;
  for (const T a : {T(0), T(93), T(-38), T(Limits::min() + 1), Limits::max()})
    for (const T b : {T(0), T(5), T(-1), Limits::min(), Limits::max()}) {
      sac::call(bits_name, bits<T>, a, b, std::uint8_t(a ^ b));
      sac::call(divide_name, divide<T>, a, b);
    }
}

int main() {
  try_type<std::int8_t>("bits_signed_char", "divide_signed_char");
  try_type<std::uint16_t>("bits_unsigned_short", "divide_unsigned_short");
  try_type<std::int32_t>("bits_int", "divide_int");
  try_type<std::int64_t>("bits_long", "divide_long");
  try_type<std::uint64_t>("bits_unsigned_long", "divide_unsigned_long");
  for (const std::uint64_t x : {0UL, 1UL, 4000000000UL, 1UL << 63U, ~0UL})
    SAC_CALL(wrap, std::uint32_t(x), x);
  SAC_CALL(less_a_sum, sample<int>(5), 9U);
  SAC_CALL(less_a_fold, Array<std::uint32_t, dyn>{4, 7}, 0U);
  SAC_CALL(far, sample<int>(67), Int{5000000001});
  SAC_CALL(square_sum, Array<Int, dyn>{3000000000, -5});
  sac::stops("far", sample<int>(67), std::numeric_limits<Int>::max());
  sac::stops("divide_long", std::numeric_limits<Int>::min(), -1);
}
