// Graph algorithms, as the loops of a textbook. A graph has `n` vertices and
// `k` edges.

#ifndef ARX_EXAMPLES_GRAPHS_HPP
#define ARX_EXAMPLES_GRAPHS_HPP

#include <arx/arx.hpp>

#include <limits>

namespace graphs {

using namespace arx;
constexpr Size<"n"> n;
constexpr Size<"k"> k;

constexpr float unreached = std::numeric_limits<float>::infinity();

/// Turns the lengths of edges into those of shortest paths.
[[arx::extract]] inline void floyd_warshall(Ref<float, n, n> d) {
  const Int size = d.extent(0);
  for (Int via = 0; via < size; ++via)
    for (Int i = 0; i < size; ++i)
      for (Int j = 0; j < size; ++j)
        d(i, j) = min(d(i, j), d(i, via) + d(via, j));
}

[[arx::extract]] inline Array<float, n> dijkstra(View<float, n, n> length,
                                                 Fin<n> source) {
  const Int size = length.extent(0);
  Array<float, n> distance = full(size, unreached);
  Array<bool, n> settled(size);
  distance(source) = 0;
  for (Int round = 0; round < size; ++round) {
    Int nearest = -1;
    for (Int v = 0; v < size; ++v)
      if (!settled(v) && (nearest < 0 || distance(v) < distance(nearest)))
        nearest = v;
    if (nearest < 0)
      break;
    settled(nearest) = true;
    for (Int v = 0; v < size; ++v)
      distance(v) = min(distance(v), distance(nearest) + length(nearest, v));
  }
  return distance;
}

[[arx::extract]] inline Array<float, n>
bellman_ford(Is<n> size, View<Fin<n>, k> from, View<Fin<n>, k> to,
             View<float, k> length, Fin<n> source) {
  Array<float, n> distance = full(size, unreached);
  distance(source) = 0;
  bool changed = true;
  for (Int round = 1; round < size && changed; ++round) {
    changed = false;
    for (Int e = 0; e < length.size(); ++e) {
      if (distance(from(e)) + length(e) < distance(to(e))) {
        distance(to(e)) = distance(from(e)) + length(e);
        changed = true;
      }
    }
  }
  return distance;
}

/// The number of edges from `source` to each vertex, or -1. The edges of `v`
/// are those from `starts(v)` up to `starts(v + 1)`.
[[arx::extract]] inline Array<Int, n>
breadth_first(View<Fin<k + 1>, n + 1> starts, View<Fin<n>, k> to,
              Fin<n> source) {
  const Int size = starts.size() - 1;
  Array<Int, n> depth = full(size, Int{-1});
  Array<Fin<n>, n> queue(size);
  Int tail = 0;
  queue(tail++) = source;
  depth(source) = 0;
  for (Int head = 0; head < tail; ++head) {
    const Int v = queue(head);
    for (Int e = starts(v); e < starts(v + 1); ++e) {
      if (depth(to(e)) >= 0)
        continue;
      // That no vertex is queued twice is a fact about the data in `depth`.
      check(tail < size);
      depth(to(e)) = depth(v) + 1;
      queue(tail++) = to(e);
    }
  }
  return depth;
}

/// Labels each vertex with the least that is connected to it.
[[arx::extract]] inline Array<Int, n>
components(Is<n> size, View<Fin<n>, k> from, View<Fin<n>, k> to) {
  Array<Int, n> label = iota(size);
  for (Int round = 0; round < size; ++round) {
    Int changes = 0;
    for (Int e = 0; e < from.size(); ++e) {
      changes += label(from(e)) != label(to(e));
      label(from(e)) = label(to(e)) = min(label(from(e)), label(to(e)));
    }
    if (changes == 0)
      break;
  }
  return label;
}

[[arx::extract]] inline Array<double, n>
pagerank(Is<n> size, View<Fin<n>, k> from, View<Fin<n>, k> to, Int steps) {
  constexpr double damping = 0.85;
  const double even = 1 / static_cast<double>(size);
  Array<double, n> degree(size);
  for (const Int v : from)
    degree(v) += 1;
  Array<double, n> score = full(size, even);
  for (Int step = 0; step < steps; ++step) {
    Array<double, n> next = full(size, (1 - damping) * even);
    for (Int e = 0; e < from.size(); ++e)
      next(to(e)) += damping * score(from(e)) / degree(from(e));
    score = next;
  }
  return score;
}

} // namespace graphs

#endif
