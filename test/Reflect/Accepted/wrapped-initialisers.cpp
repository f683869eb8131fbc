// An initialiser gives its whole value and its effects, whatever wraps it.
// RUN: %compare %s

#include "kernel.hpp"

struct Hex {
  char digits[17] = "0123456789abcdef";
};
struct Bases {
  char letters[8] = {"ACGT"};
  char16_t wide[3] = u"\xffff!";
  int first = letters[0];
  explicit Bases(int extra) { first += extra; }
};
struct Point {
  int x, y;
};

[[arx::extract]] int digit(unsigned x) {
  const Hex constructed;
  Hex changed;
  Hex braced{};
  ++changed.digits[1];
  return constructed.digits[x & 15] + changed.digits[x & 15] +
         braced.digits[x & 15];
}
[[arx::extract]] Hex table() { return Hex{}; }
[[arx::extract]] int base(int x) {
  const Bases all(x);
  return all.letters[x & 7] + all.wide[x & 1] + all.first;
}
[[arx::extract]] Point extended(int x) { return __extension__ Point{x, 2}; }
[[arx::extract]] int null_with_effect(int x) {
  int (*f)(int) = (++x, nullptr);
  return f ? 0 : x;
}
[[arx::extract]] int nulls_compared(int x) {
  const bool same = (++x, nullptr) == nullptr;
  return same ? x : 0;
}

struct Maths {
  static int twice(int x) { return 2 * x; }
};
[[arx::extract]] int callee_with_effect(int x) {
  const int two = (*(++x, Maths{}).twice)(1);
  return x + two;
}

constexpr int primes[4] = {2, 3, 5, 7};
constexpr auto &small = primes;
[[arx::extract]] int through_alias(int x) { return small[x & 3]; }

int main() {
  for (const int x : {1, 2, 11, 6})
    show("values", digit(x), int{table().digits[x]}, base(x), extended(x).x,
         null_with_effect(x), nulls_compared(x), callee_with_effect(x),
         through_alias(x));
}
