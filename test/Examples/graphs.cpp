// The kernels of kernels/graphs.hpp give what they give without the plugin.
// RUN: %compare %s > %t

#include "../../examples/kernels/graphs.hpp"
#include "Inputs/shapes.hpp"

using namespace graphs;
using namespace harness;

int main() {
  for (const Int size : sides) {
    const auto from = iota(2 * size) / 2;
    const auto to = sample_in(0, size, 2 * size);
    auto length =
        where(sample(size, size) > 0.5F, 2 + sample(size, size), unreached);
    if (size > 0) {
      show("dijkstra", dijkstra(length, size / 2));
      show("bellman_ford",
           bellman_ford(size, from, to, 1 + sample(2 * size), size - 1));
      show("breadth_first", breadth_first(2 * iota(size + 1), to, size / 3));
    }
    floyd_warshall(length);
    show("floyd_warshall", length);
    show("components", components(size, take(size, to), drop(size, to)));
    show("pagerank", pagerank(size, from, to, 5));
  }
}
