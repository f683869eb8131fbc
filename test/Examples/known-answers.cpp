// The textbook kernels compute what their names say. The other tests show that
// the plugin keeps these answers.
// RUN: %cxx %s -o %t && %t

#include "../../examples/kernels/dynamic_programming.hpp"
#include "../../examples/kernels/graphs.hpp"
#include "../../examples/kernels/linear_algebra.hpp"
#include "../../examples/kernels/sorting.hpp"
#include "../../examples/kernels/stencils.hpp"
#include "../Library/Inputs/expect.hpp"

using namespace arx;
using namespace std::string_view_literals;
template <class T> using List = Array<T, dyn>;
template <class T> using Table = Array<T, dyn, dyn>;

void solvers() {
  using namespace linear_algebra;
  Table<double> a = {{4, 2}, {2, 10}};
  List<double> x = {8, 22};
  EXPECT(cholesky(a), "[[2, 0], [1, 3]]");
  EXPECT(forward_substitute(a, x), "[2, 1.8]");
  EXPECT(conjugate_gradient(a, x, 9), "[1, 2]");
  solve_tridiagonal(full(1, 2.0), List<double>{4, 10}, full(1, 2.0), x);
  EXPECT(x, "[1, 2]");
  back_substitute(a, x);
  EXPECT(x, "[0.15, 0.2]");
  a = {{1, 2}, {4, 4}};
  EXPECT(lu(a), "[1, 1]");
  EXPECT(a, "[[4, 4], [0.25, 1]]");
  a = {{3, 4}, {1, 0}};
  gram_schmidt(a);
  EXPECT(a, "[[0.6, 0.8], [0.8, -0.6]]");
}

void paths() {
  using namespace graphs;
  const List<Int> from = {0, 0, 1};
  const List<Int> to = {1, 2, 2};
  Table<float> d = {{0, 1, 5}, {unreached, 0, 2}, {unreached, unreached, 0}};
  EXPECT(dijkstra(d, 0), "[0, 1, 3]");
  EXPECT(bellman_ford(4, from, to, List<float>{1, 5, 2}, 0), "[0, 1, 3, inf]");
  EXPECT(breadth_first(List<Int>{0, 2, 3, 3}, to, 1), "[-1, 0, 1]");
  EXPECT(components(4, from, to), "[0, 0, 0, 3]");
  floyd_warshall(d);
  EXPECT(d(0), "[0, 1, 3]");
}

void tables() {
  using namespace dynamic_programming;
  EXPECT(edit_distance("kitten"sv, "sitting"sv), "3");
  EXPECT(longest_common_subsequence("kitten"sv, "sitting"sv), "4");
  EXPECT(longest_increasing_subsequence(List<float>{3, 1, 4, 1, 5, 9, 2}), "4");
  EXPECT(knapsack(List<Int>{1, 2, 3}, List<float>{6, 10, 12}, 5), "22");
  EXPECT(fewest_coins(List<int>{1, 3, 4}, 6), "2");
  EXPECT(matrix_chain(List<Int>{10, 30, 5, 60}), "4500");
}

int main() {
  solvers();
  paths();
  tables();

  List<int> a = {4, 1, 3, 1};
  sorting::insertion_sort(a);
  EXPECT(sorting::merge_sorted(a, List<int>{2, 5}), "[1, 1, 2, 3, 4, 5]");
  EXPECT(sorting::binary_search(a, 2), "2");
  EXPECT(filter(sorting::sieve(12), iota(12)), "[2, 3, 5, 7, 11]");

  Table<bool> blinker(5, 5);
  blinker(2, 1) = blinker(2, 2) = blinker(2, 3) = true;
  EXPECT(all(stencils::life(blinker) == transpose(blinker)), "1");
  return expect::failures;
}
