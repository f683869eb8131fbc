// Dynamic programming, as the loops of a textbook.

#ifndef ARX_EXAMPLES_DYNAMIC_PROGRAMMING_HPP
#define ARX_EXAMPLES_DYNAMIC_PROGRAMMING_HPP

#include <arx/arx.hpp>

#include <limits>

namespace dynamic_programming {

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] inline Int edit_distance(View<char, m> a, View<char, n> b) {
  Array<Int, m + 1, n + 1> cost(a.size() + 1, b.size() + 1);
  for (Int i = 0; i <= a.size(); ++i)
    cost(i, 0) = i;
  for (Int j = 0; j <= b.size(); ++j)
    cost(0, j) = j;
  for (Int i = 1; i <= a.size(); ++i)
    for (Int j = 1; j <= b.size(); ++j)
      cost(i, j) = min(min(cost(i - 1, j), cost(i, j - 1)) + 1,
                       cost(i - 1, j - 1) + (a(i - 1) != b(j - 1)));
  return cost(a.size(), b.size());
}

/// Keeps one row of the table.
[[arx::extract]] inline Int longest_common_subsequence(View<char, m> a,
                                                       View<char, n> b) {
  Array<Int, n + 1> row(b.size() + 1);
  for (const char letter : a) {
    Int diagonal = 0;
    for (Int j = 0; j < b.size(); ++j) {
      const Int above = row(j + 1);
      row(j + 1) = letter == b(j) ? diagonal + 1 : max(above, row(j));
      diagonal = above;
    }
  }
  return row(b.size());
}

[[arx::extract]] inline Int longest_increasing_subsequence(View<float, n> a) {
  Array<Int, n> ending_at(a.size());
  Int longest = 0;
  for (Int i = 0; i < a.size(); ++i) {
    ending_at(i) = 1;
    for (Int j = 0; j < i; ++j)
      if (a(j) < a(i))
        ending_at(i) = max(ending_at(i), ending_at(j) + 1);
    longest = max(longest, ending_at(i));
  }
  return longest;
}

[[arx::extract]] inline float knapsack(View<Nat, n> weights,
                                       View<float, n> values, Nat capacity) {
  Array<float, dyn> best(capacity + 1);
  for (Int item = 0; item < weights.size(); ++item) {
    const Int weight = weights(item);
    for (Int room = capacity; room >= weight; --room)
      best(room) = max(best(room), best(room - weight) + values(item));
  }
  return best(capacity);
}

/// The fewest coins that make `amount`, or -1.
[[arx::extract]] inline Int fewest_coins(View<int, n> coins, Nat amount) {
  Array<Int, dyn> fewest = full(amount + 1, Int{-1});
  fewest(0) = 0;
  for (Int total = 1; total <= amount; ++total) {
    for (const int coin : coins) {
      if (coin <= 0 || coin > total || fewest(total - coin) < 0)
        continue;
      if (fewest(total) < 0 || fewest(total - coin) + 1 < fewest(total))
        fewest(total) = fewest(total - coin) + 1;
    }
  }
  return fewest(amount);
}

/// The fewest multiplications for a chain of matrices, of which the ith is
/// `sides(i)` by `sides(i + 1)`.
[[arx::extract]] inline Int matrix_chain(View<Int, n + 2> sides) {
  const Int count = sides.size() - 1;
  Array<Int, n + 1, n + 1> cost(count, count);
  for (Int length = 2; length <= count; ++length) {
    for (Int i = 0; i + length <= count; ++i) {
      const Int j = i + length - 1;
      cost(i, j) = std::numeric_limits<Int>::max();
      for (Int cut = i; cut < j; ++cut)
        cost(i, j) =
            min(cost(i, j), cost(i, cut) + cost(cut + 1, j) +
                                sides(i) * sides(cut + 1) * sides(j + 1));
    }
  }
  return cost(0, count - 1);
}

} // namespace dynamic_programming

#endif
