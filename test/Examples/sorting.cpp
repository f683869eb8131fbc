// The kernels of kernels/sorting.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/sorting.hpp"
#include "Inputs/shapes.hpp"

using namespace sorting;
using namespace harness;

int main() {
  for (const Int size : lengths) {
    auto a = sample<int>(size);
    auto b = sample<int>(size % 700);
    heapsort(a);
    insertion_sort(b);
    show("sorted", a, b);
    show("merge_sorted", merge_sorted(a, b));
    show("binary_search", binary_search(a, -100), binary_search(a, 7),
         binary_search(a, 100));
    show("sieve", sieve(size));
  }
}
