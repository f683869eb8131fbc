// The kernels of kernels/dynamic_programming.hpp give what they give without
// the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/dynamic_programming.hpp"
#include "Inputs/shapes.hpp"

using namespace dynamic_programming;
using namespace harness;

int main() {
  for (const auto &[rows, cols] : matrices) {
    const auto a = sample_in<char>('a', 'e', rows);
    const auto b = sample_in<char>('a', 'e', cols);
    show("edit_distance", edit_distance(a, b));
    show("common", longest_common_subsequence(a, b));
    show("increasing", longest_increasing_subsequence(sample(cols)));
    show("knapsack", knapsack(sample_in(0, 20, rows), sample(rows), cols));
    show("fewest_coins", fewest_coins(sample_in<int>(-2, 12, rows), cols));
  }
  for (const Int size : sides)
    show("matrix_chain", matrix_chain(sample_in(1, 50, size + 2)));
}
