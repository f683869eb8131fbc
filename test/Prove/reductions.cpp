// Counts, extremes and selections have the bounds that their elements give
// them.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] Fin<n + TWIN(1, 0)> count_positive(View<float, n> a) {
  // wrong-error@+1 {{the result}}
  return sum(a.size(), [&](Int i) { return a(i) > 0 ? Int{1} : Int{0}; });
}

[[arx::extract]] Nat total(View<Nat, n> a) {
  // wrong-error@+1 {{the result}}
  return sum(a.size(), [&](Int i) { return a(i) - TWIN(0, 1); });
}

[[arx::extract]] float largest(View<float, n> a) {
  expects(a.size() >= TWIN(1, 0));
  // wrong-error@+1 {{[arx-bounds]}}
  return a(argmax(a));
}

[[arx::extract]] Array<Int, dyn> tally(View<std::uint16_t, n> a) {
  Array<Int, dyn> counts(Int{max(a)} + TWIN(1, 0));
  for (const std::uint16_t x : a)
    // wrong-error@+1 {{may be out of bounds}}
    ++counts(x);
  return counts;
}

[[arx::extract]] float at_least_index(View<float, n> a, View<Fin<n>, k> at) {
  expects(at.size() >= TWIN(1, 0));
  // wrong-error@+1 {{may be out of bounds}}
  return a(min(at));
}

[[arx::extract]] Array<float, k> two_passes(View<float, n> a) {
  Int count = 0;
  for (const float x : a)
    count += x > 0;
  Array<float, dyn> kept(count);
  Int next = 0;
  for (const float x : a)
    if (TWIN(x > 0, x >= 0))
      // wrong-error@+1 {{[arx-bounds]}}
      kept(next++) = x;
  return kept;
}

[[arx::extract]] float after_filter(View<float, n> a) {
  const auto kept = filter([](float x) { return x > 0; }, a);
  // wrong-error@+1 {{may be out of bounds}}
  return sum(kept.size(), [&](Int i) { return kept(i) * a(i + TWIN(0, 1)); });
}

[[arx::extract]] Int counted_twice(Ref<Int, n> a) {
  if (sum(a > 0) == 0)
    return 0;
  if (TWIN(false, true))
    a = 0;
  // wrong-error@+1 {{[arx-division]}}
  return sum(a) / sum(a > 0);
}

[[arx::extract]] Int counted_after_and(View<float, n> a, Int total) {
  // wrong-error@+1 {{[arx-division]}}
  return total > 0 && sum(a > 0) != 0 ? total / sum(a > TWIN(0, 1)) : 0;
}

[[arx::extract]] float folded_twice(View<float, n> a, View<Int, k> key) {
  auto hash = [&](Int seed) {
    return fold(key.size(), seed, [&](Int h, Int i) { return h ^ key(i); });
  };
  // wrong-error@+1 {{[arx-bounds]}}
  return 0 <= hash(1) && hash(1) < a.size() ? a(hash(TWIN(1, 2))) : 0;
}
