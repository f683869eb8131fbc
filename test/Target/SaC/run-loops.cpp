// Stores, loops, recursion and several results give the C++ values.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-loops.sac -O0

#include "Inputs/prelude.hpp"

[[arx::extract]] void insertion_sort(Ref<int, n> a) {
  for (Int i = 1; i < a.extent(0); ++i) {
    const int key = a(i);
    Int j = i;
    while (j > 0 && a(j - 1) > key) {
      a(j) = a(j - 1);
      --j;
    }
    a(j) = key;
  }
}

// The old value must not be read after the store that replaces it.
[[arx::extract]] int exchange(Ref<int, n + 1> a, Ref<int, n + 1> b) {
  const int sum = a(0) + b(0);
  a(0) = b(0);
  b = reverse(b);
  return sum;
}

// The carried values change places on each pass.
[[arx::extract]] std::tuple<Int, Int> fibonacci(Nat count) {
  Int a = 0;
  Int b = 1;
  for (Int i = 0; i < count; ++i)
    std::tie(a, b) = std::tuple(b, (a + b) % 1000000000007);
  return {a, b};
}

[[arx::opaque]] void add_to(Ref<int, n> row, int amount) {
  for (Int j = 0; j < row.extent(0); ++j)
    row(j) += amount;
}

[[arx::extract]] void rows(Ref<int, m, n> a) {
  for (Int i = 1; i < a.extent(0); ++i) {
    if (i % 3 == 0)
      continue;
    a(i) = a(i - 1) * 2;
    add_to(a(i), 1);
    if (i > 20)
      break;
  }
}

[[arx::extract]] Nat ack(Nat x, Nat y) {
  if (x == 0)
    return y + 1;
  return y == 0 ? ack(x - 1, 1) : ack(x - 1, ack(x, y - 1));
}

[[arx::extract]] Array<int, k> positives(View<int, n> a) {
  return filter([](int x) { return x > 0; }, a);
}

// No fold can combine pairs.
[[arx::extract]] std::pair<int, int> extremes(View<int, s> a) {
  using Pair = std::pair<int, int>;
  return reduce(
      [](Pair x, Pair y) {
        return Pair(std::min(x.first, y.first), std::max(x.second, y.second));
      },
      Pair(100, -100), a.shape(), [&](auto iv) { return Pair(a(iv), a(iv)); });
}

[[arx::extract]] Array<int, m, n> running(View<int, m, n> a) {
  return scan([](int x, int y) { return x + y; }, a);
}

int main() {
  for (const Int size : harness::sizes) {
    SAC_CALL(insertion_sort, sample<int>(size));
    SAC_CALL(exchange, sample<int>(size + 1), sample<int>(size + 1));
    SAC_CALL(fibonacci, size);
    SAC_CALL(rows, sample<int>(size, 3));
    SAC_CALL(positives, sample<int>(size));
    SAC_CALL(extremes, sample<int>(2, size, 2));
    SAC_CALL(running, sample<int>(size, 5));
    SAC_CALL(running, sample<int>(5, size));
  }
  SAC_CALL(ack, 2, 3);
  sac::call("ack:int", ack, 3, 2);
  sac::call("fibonacci:int", fibonacci, 40);

  sac::stops("ack", -1, 0);
  sac::stops("fibonacci:int", 50);
  sac::stops("exchange", sample<int>(0), sample<int>(0));
}
