// The kernels of kernels/any_ranks.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/any_ranks.hpp"
#include "Inputs/shapes.hpp"

using namespace any_ranks;
using namespace harness;

int main() {
  for (const auto &shape : shapes) {
    const auto a = sample(shape);
    show("axpy", axpy(3, a, sample(shape)));
    show("reverse_axes", reverse_axes(a));
    show("two_point", two_point(a));
    show("conv", conv(sample(min(shape, 2)), a));
    show("upsample", upsample(sample((shape + 1) / 2)));
    if (shape.size() >= 2)
      show("transpose_each", transpose_each(a));
  }
  show_outcome("two ranks", [] { conv(sample(2), sample(3, 3)); });
}
