// The rarer kinds of parameter, store and reduction give the C++ values.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-forms.sac --targets=seq -O0

#include "Inputs/prelude.hpp"

#include <functional>

[[arx::extract]] void count_into(View<bool, n> flags, int &count,
                                 Ref<float> half) {
  for (const bool flag : flags)
    count += flag ? 1 : 0;
  half = static_cast<float>(count) / 2;
}

[[arx::extract]] Array<int, 3> digits(Vec<2> at, Nat x) {
  const Array<int, 4> table{7, 8, 9, static_cast<int>(x % 10)};
  return {table(x % 4), static_cast<int>(at[0]), static_cast<int>(at[1])};
}

[[arx::extract]] Array<Int, dyn> shape_after(View<float, s> a) {
  return imap(a.rank(), [&](Int axis) { return a.extent(axis) + 1; });
}

[[arx::extract]] void double_last(Ref<int, m + 1, s> a) {
  a.sub(0) = a.sub(a.extent(0) - 1) * 2;
}

[[arx::extract]] auto combine(View<unsigned, n> a, unsigned modulus) {
  expects(modulus > 1);
  return std::tuple(
      reduce([](unsigned x, unsigned y) { return x + y + x * y; }, 0U, a),
      reduce([&](unsigned x, unsigned y) { return (x + y) % modulus; }, 0U, a),
      reduce(std::bit_xor<>(), 0U, a), any(a > 90U));
}

// The bound is far below what an int holds.
[[arx::extract]] Int up_to(View<int, n> a, Int limit) {
  Int total = 0;
  for (Int i = 0; i < std::min(limit, a.size()); ++i)
    total += a(i);
  return total;
}

// The array that the loop carries changes its shape.
[[arx::extract]] Array<int, dyn> halve(View<int, n> a) {
  Array<int, dyn> rest = a;
  while (rest.size() > 2)
    rest = imap(rest.size() / 2,
                [&](Int i) { return rest(2 * i) - rest(2 * i + 1); });
  return rest;
}

// sac2c could not compile so many parameters if all had their precise types.
[[arx::extract]] Int crowded(Vec<14> v, View<int, 2, 2> a, View<int, n> b,
                             View<int, s, n> c) {
  return v[0] + v[12] * v[13] + a(1, 0) + sum(b) + sum(c);
}

int main() {
  const Vec v(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
  const auto square = sample<int>(2, 2);
  SAC_CALL(crowded, v, square, sample<int>(2), square);
  sac::call("crowded:int", crowded, v, square, sample<int>(2), square);
  sac::stops("crowded", v, sample<int>(1, 4), sample<int>(2), square);
  sac::stops("crowded", v, square, square, square);
  sac::stops("crowded", v, square, sample<int>(2), Array<int>(1));

  for (const Int size : {0, 1, 19}) {
    SAC_CALL(count_into, sample<bool>(size), 3, Array<float>(9));
    SAC_CALL(digits, Vec(4, -5), size);
    SAC_CALL(shape_after, sample(size, 2));
    SAC_CALL(double_last, sample<int>(size + 1));
    SAC_CALL(double_last, sample<int>(3, size, 2));
    SAC_CALL(combine, sample<unsigned>(size), 7U);
    SAC_CALL(up_to, sample<int>(size), 7);
    SAC_CALL(up_to, sample<int>(size), 5 - (Int{1} << 32));
    SAC_CALL(halve, sample<int>(size));
  }
  SAC_CALL(shape_after, Array<float>(1));
  sac::stops("double_last", sample<int>(0, 2));
}
