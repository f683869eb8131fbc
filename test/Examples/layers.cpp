// The kernels of cnn/layers.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/cnn/layers.hpp"
#include "Inputs/shapes.hpp"

using namespace cnn;
using namespace harness;

int main() {
  for (const auto &shape : shapes) {
    const auto a = sample(shape);
    const auto b = sample(shape);
    show("logistic", logistic(a), backlogistic(a, b));
    show("totals", meansqerr(a, b), backbias(a));
    show("conv", conv(sample(min(shape, 2)), a));
    if (shape.size() >= 2)
      show("pool", backavgpool(a), avgpool(backavgpool(b)));
  }
  for (const Vec<dyn> &shape : {Vec<dyn>(), {1}, {9, 15}, {3, 5, 7}}) {
    const auto a = sample(shape);
    const auto window = min(shape, 3);
    show("backin", backin(a, sample(window)));
    for (const Vec<dyn> &outer : {Vec<dyn>(), {0}, {2, 3}}) {
      const auto ws = sample(outer, window);
      const auto out = multiconv(a, ws, sample(outer));
      show("multiconv", out);
      if (product(outer) > 0)
        show("backmulticonv", backmulticonv(out, ws, a));
    }
  }
}
