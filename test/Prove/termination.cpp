// Loops and recursion that end are accepted, mostly with no measure stated.
// RUN: %arx -fsyntax-only %s
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] Nat ackermann(Nat x, Nat y) {
  if (x == 0)
    return y + 1;
  if (y == 0)
    return ackermann(x - 1, 1);
  // wrong-error@+1 {{the recursion of 'ackermann' terminates}}
  return ackermann(x - 1, ackermann(x, y - TWIN(1, 0)));
}

[[arx::extract]] Int fibonacci(Int count, Int a, Int b) {
  // wrong-error@+1 {{[arx-termination]}}
  return TWIN(count <= 0, count == 0) ? a : fibonacci(count - 1, b, a + b);
}

[[arx::extract]] Nat log_two(Nat x) {
  // wrong-error@+1 {{[arx-termination]}}
  return x <= 1 ? 0 : 1 + log_two(x / 2 + TWIN(0, 1));
}

[[arx::extract]] std::uint64_t euclid(std::uint64_t a, std::uint64_t b) {
  // wrong-error@+1 {{[arx-termination]}}
  return b == 0 ? a : euclid(b, TWIN(a % b, a / b));
}

Int is_odd(Nat x);

[[arx::extract]] Int is_even(Nat x) {
  return x == 0 ? 1 : is_odd(x - TWIN(1, 0));
}

// wrong-error@+1 {{[arx-termination]}}
Int is_odd(Nat x) { return 1 - is_even(x); }

[[arx::extract]] float by_halves(View<float, n> a, Int lo, Int hi) {
  expects(0 <= lo && lo <= hi && hi <= a.size());
  if (hi - lo <= TWIN(1, 0))
    return lo < hi ? a(lo) : 0;
  const Int mid = lo + (hi - lo) / 2;
  // wrong-error@+1 {{[arx-termination]}}
  return by_halves(a, lo, mid) + by_halves(a, mid, hi);
}

[[arx::extract]] float by_tails(View<float, n> a) {
  // wrong-error@+1 {{[arx-termination]}}
  return a.empty() ? 0 : a(0) + by_tails(drop(TWIN(1, 0), a));
}

[[arx::extract]] void quicksort(Ref<float, n> a, Int lo, Int hi) {
  expects(0 <= lo && hi < a.size());
  if (lo >= hi)
    return;
  Int split = lo;
  for (Int j = lo; j < hi; ++j)
    if (a(j) < a(hi))
      std::swap(a(split++), a(j));
  std::swap(a(split), a(hi));
  // wrong-error@+1 {{[arx-termination]}}
  quicksort(a, lo, split - TWIN(1, 0));
  quicksort(a, split + 1, hi);
}

[[arx::extract]] Int stated(Nat x, Nat y) {
  decreases(TWIN(x, y), TWIN(y, x));
  if (x == 0)
    return y;
  // wrong-error@+1 {{[arx-termination]}}
  return y == 0 ? stated(x - 1, 5) : stated(x, y - 1);
}

[[arx::extract]] Int collatz(Nat x) {
  Int steps = 0;
  // wrong-error@+1 {{could not decide whether the loop terminates}}
  for (Int y = x; y > 1 && TWIN(steps < 1000, true); ++steps)
    y = y % 2 == 0 ? y / 2 : 3 * y + 1;
  return steps;
}

[[arx::extract]] Int doubling(View<float, n> a) {
  Int levels = 0;
  // wrong-error@+1 {{[arx-termination]}}
  for (Int width = TWIN(1, 0); width < a.size(); width *= 2)
    ++levels;
  return levels;
}

[[arx::extract]] Int digits(Int x) {
  Int count = 0;
  // wrong-error@+1 {{[arx-termination]}}
  do {
    x = TWIN(x / 10, x >> 3);
    ++count;
  } while (x != 0);
  return count;
}

[[arx::extract]] int ones(unsigned x) {
  int count = 0;
  // wrong-error@+1 {{[arx-termination]}}
  for (; x != 0; x &= TWIN(x - 1, x + 1))
    ++count;
  return count;
}

[[arx::extract]] Int by_subtraction(Int a, Int b) {
  expects(a > 0 && b >= TWIN(1, 0));
  // wrong-error@+1 {{[arx-termination]}}
  while (a != b)
    if (a > b)
      a -= b;
    else
      b -= a;
  return a;
}

[[arx::extract]] Int by_remainders(Int a, Int b) {
  // wrong-error@+1 {{[arx-termination]}}
  while (b != 0) {
    const Int rest = a % b;
    a = b;
    b = TWIN(rest, rest + 1);
  }
  return a;
}

[[arx::extract]] Int count_down(size_t from) {
  Int steps = 0;
  // wrong-error@+1 {{[arx-termination]}}
  for (size_t i = from; TWIN(i > 0, i != 1); i /= 2)
    ++steps;
  return steps;
}

[[arx::extract]] Int odometer(Nat rows, Nat cols) {
  Int i = 0;
  Int j = 0;
  Int visits = 0;
  // wrong-error@+1 {{[arx-termination]}}
  while (i < rows) {
    visits ^= i;
    if (++j >= cols) {
      j = 0;
      i += TWIN(1, 0);
    }
  }
  return visits;
}

[[arx::extract]] Int stated_loop(Nat x) {
  Int y = x;
  // wrong-error@+1 {{[arx-termination]}}
  while (y > 0) {
    decreases(TWIN(y, x));
    y = y % 3 == 0 ? y / 3 : y - 1;
  }
  return y;
}
