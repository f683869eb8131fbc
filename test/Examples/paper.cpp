// The kernels of kernels/paper.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/paper.hpp"
#include "Inputs/shapes.hpp"

using namespace paper;
using namespace harness;

int main() {
  for (const Int size : lengths) {
    const auto a = sample(size);
    show("logistic", logistic(8 * a));
    show("meansqerr", meansqerr(a, sample(size)));
    show("conv1d", conv1d(sample(min(size, 5)), a));
  }
  for (const auto &shape : matrices) {
    const auto a = sample(shape);
    Array<float, dyn, dyn> out(shape);
    show("matmul", matmul(a, sample(shape[1], shape[0] / 4 + 1)));
    show("transposed_sum", transposed_sum(sample(reverse(shape)), a));
    avgpool(sample(2 * shape), out);
    show("avgpool", out);
    show("backavgpool", backavgpool(a));
    show("conv2d", conv2d(sample(min(shape, Vec(3, 5))), a));
    softmax(5 * a, out);
    show("softmax", 100 * out);
  }
  show_outcome("long window", [] { conv1d(sample(3), sample(2)); });
}
