// The kernels of kernels/lists.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/lists.hpp"
#include "Inputs/shapes.hpp"

using namespace lists;
using namespace harness;

int main() {
  for (const Int size : lengths) {
    const auto a = sample(size);
    Array<float, dyn> out(size);
    show("windows", windows(sample(size % 500), min(size, 3)));
    show("positives", positives(a), positives(-abs(a)));
    show("compact", compact(a, out), out);
    show("peaks", peaks(a));
  }
  for (const auto &shape : matrices) {
    Array<float, dyn, dyn> out(shape);
    unit_rows(sample(shape), out);
    show("unit_rows", out);
  }
}
