// The kernels of kernels/indexing.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/indexing.hpp"
#include "Inputs/shapes.hpp"

using namespace indexing;
using namespace harness;

int main() {
  for (const Int size : lengths) {
    const Int count = size / 2 * 3;
    auto a = sample(size);
    const auto at = sample_in(0, size, count);
    const auto values = sample(count);
    show("gather", gather(a, at));
    show("lookup", lookup(a, cast<std::int32_t>(at)));
    const auto starts = min(iota(size + 1) * 2, count);
    show("csr_times", csr_times(starts, at, values, a));
    scatter_add(values, at, a);
    show("scatter_add", a);
  }
  for (const auto &shape : matrices)
    show("histogram", histogram(sample_in<std::uint8_t>(0, 256, shape)));
  show_outcome("gather", [] { gather(sample(3), iota(4)); });
  show_outcome("lookup", [] { lookup(sample(3), iota<std::int32_t>(2) - 1); });
}
