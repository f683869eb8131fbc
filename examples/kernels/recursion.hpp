// Recursive functions on numbers. Each is proved to terminate.

#ifndef ARX_EXAMPLES_RECURSION_HPP
#define ARX_EXAMPLES_RECURSION_HPP

#include <arx/arx.hpp>

namespace recursion {

using namespace arx;
constexpr Size<"n"> n;

[[arx::extract]] inline Nat ack(Nat x, Nat y) {
  if (x == 0)
    return y + 1;
  if (y == 0)
    return ack(x - 1, 1);
  return ack(x - 1, ack(x, y - 1));
}

/// `fib(k, 0, 1)` is the kth Fibonacci number. The tail call becomes a loop.
[[arx::extract]] inline Nat fib(Nat k, Nat current, Nat next) {
  return k == 0 ? current : fib(k - 1, next, current + next);
}

[[arx::extract]] inline Nat floor_log2(Nat x) {
  switch (x) {
  case 0:
  case 1:
    return 0;
  default:
    return 1 + floor_log2(x / 2);
  }
}

[[arx::extract]] inline Nat gcd(Nat x, Nat y) {
  return y == 0 ? x : gcd(y, x % y);
}

[[arx::extract]] inline Fin<1 + n * n> square(Is<n> x) { return x * x; }

/// `absurd()` stands where the type leaves no case.
[[arx::extract]] inline Nat next_of_three(Fin<3> x) {
  switch (x) {
  case 0:
    return 1;
  case 1:
    return 2;
  case 2:
    return 0;
  default:
    return absurd();
  }
}

inline bool is_odd(Nat x);
[[arx::extract]] inline bool is_even(Nat x) { return x == 0 || is_odd(x - 1); }
inline bool is_odd(Nat x) { return x != 0 && is_even(x - 1); }

/// No argument falls here, so `decreases` says what does.
[[arx::extract]] inline Nat sum_between(Nat low, Nat high) {
  decreases(high - low);
  if (high <= low)
    return 0;
  if (high == low + 1)
    return low;
  const Int middle = low + (high - low) / 2;
  return sum_between(low, middle) + sum_between(middle, high);
}

} // namespace recursion

#endif
