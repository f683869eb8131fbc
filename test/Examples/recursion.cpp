// The kernels of kernels/recursion.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/recursion.hpp"
#include "Inputs/shapes.hpp"

using namespace recursion;
using namespace harness;

int main() {
  for (const Int x : lengths) {
    show("ack", ack(0, x), ack(2, x % 100), ack(3, x % 7));
    show("fib", fib(x % 90, 0, 1));
    show("floor_log2", floor_log2(x));
    show("gcd", gcd(x, 279), gcd(0, x));
    show("square", square(x));
    show("next_of_three", next_of_three(x % 3), next_of_three(2));
    show("is_even", is_even(x));
    show("sum_between", sum_between(3, x));
  }
}
