// The kernels of examples/kernels/graphs.hpp give the C++ values in SaC, and
// stop on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/graphs.sac -O0

#include "../Inputs/prelude.hpp"

#include <kernels/graphs.hpp>

int main() {
  for (const Int size : {1, 2, 19}) {
    const Int edges = 2 * (size - 1);
    const auto from = sample_in(0, size, edges);
    const auto to = sample_in(0, size, edges);
    SAC_CALL(graphs::floyd_warshall, abs(sample(size, size)));
    SAC_CALL(graphs::dijkstra, abs(sample(size, size)), size / 2);
    SAC_CALL(graphs::bellman_ford, size, from, to, abs(sample(edges)), 0);
    SAC_CALL(graphs::breadth_first, min(iota(size + 1) * 2, edges), to, 0);
    SAC_CALL(graphs::components, size, from, to);
    SAC_CALL(graphs::pagerank, size, from, to, 4);
  }
  sac::stops("floyd_warshall", sample(2, 3));
  sac::stops("dijkstra", sample(2, 2), 2);
  sac::stops("bellman_ford", 3, iota(3), iota(3), sample(2), 0);
  sac::stops("breadth_first", iota(4), iota(2), 0);
  sac::stops("components", 2, iota(3), iota(3));
  sac::stops("pagerank", 3, iota(3), iota(2), 1);
}
