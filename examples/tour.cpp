// Calls a few of the kernels in kernels/ from ordinary code.

#include "kernels/any_ranks.hpp"
#include "kernels/indexing.hpp"
#include "kernels/lists.hpp"
#include "kernels/paper.hpp"
#include "kernels/recursion.hpp"
#include "kernels/sorting.hpp"

#include <iostream>
#include <vector>

using namespace arx;

int main() {
  const Array<float, dyn, dyn> a = {{1, 2, 3}, {4, 5, 6}};
  const std::vector<float> signal = {3, -1, 4, -1, 5};
  std::vector<int> numbers = {5, 3, 8, 1};
  sorting::heapsort(numbers);

  std::cout << "matmul: " << paper::matmul(a, transpose(a)) << '\n'
            << "two-point at rank 1: " << any_ranks::two_point(signal) << '\n'
            << "two-point at rank 2: " << any_ranks::two_point(a) << '\n'
            << "positives: " << lists::positives(signal) << '\n'
            << "peaks: " << lists::peaks(signal) << '\n'
            << "ack(2, 3): " << recursion::ack(2, 3) << '\n'
            << "sorted: " << View<int, dyn>(numbers) << '\n';

  // Ordinary code is not proved, so a kernel tests what it is given.
  try {
    const std::vector<Int> at = {0, 5};
    std::cout << indexing::gather(signal, at) << '\n';
  } catch (const contract_error &error) {
    std::cout << "refused: " << error.what() << '\n';
  }
}
