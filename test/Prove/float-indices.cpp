// A float that was clamped or compared gives an index within the same bounds.
// RUN: %arx -fsyntax-only %s
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] float clamped(View<float, 256> table, float x) {
  // wrong-error@+1 {{[arx-bounds]}}
  return table(static_cast<Int>(std::clamp(x, 0.0F, TWIN(255.5F, 256.0F))));
}

[[arx::extract]] float rounded(View<float, 11> table, double x) {
  const double within = std::fmin(std::fmax(x, 0.0), TWIN(10.0, 10.5));
  // wrong-error@+1 {{[arx-bounds]}}
  return table(static_cast<int>(std::round(within)));
}

[[arx::extract]] float compared(View<float, n> a, float x) {
  const auto size = static_cast<float>(a.size());
  if (!(x >= 0 && TWIN(x < size, x <= size)))
    return 0;
  // wrong-error@+1 {{[arx-bounds]}}
  return a(static_cast<Int>(std::floor(x)));
}

[[arx::extract]] void binned(View<float, n> a, Ref<Int, m> bins, float scale) {
  expects(bins.size() >= TWIN(1, 0));
  for (const float x : a) {
    const auto bin = static_cast<Int>(x * scale);
    // wrong-error@+1 {{[arx-bounds]}}
    ++bins(std::max<Int>(std::min(bin, bins.size() - 1), 0));
  }
}

[[arx::extract]] float same_test(View<float, n> a, float x) {
  const Int count = x > 0 ? a.size() : 0;
  // wrong-error@+1 {{[arx-bounds]}}
  return TWIN(x > 0, x >= 0) && !a.empty() ? a(count - 1) : 0;
}
