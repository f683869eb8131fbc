// The kernels of kernels/stencils.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/stencils.hpp"
#include "Inputs/shapes.hpp"

using namespace stencils;
using namespace harness;

int main() {
  for (const Int size : lengths) {
    auto u = sample(size);
    auto electric = sample(size + 1);
    heat(u, 0.25F, 3);
    show("heat", u);
    fdtd(electric, u, 3);
    show("fdtd", electric, u);
  }
  for (const auto &shape : matrices) {
    auto u = sample(shape);
    jacobi(u, 3);
    show("jacobi", u);
    gauss_seidel(u, 2);
    show("gauss_seidel", u);
    sobel(sample_in<std::uint8_t>(0, 256, shape), u);
    show("sobel", u);
    show("life", life(sample<bool>(shape)));
  }
}
