// Arguments and results cross in registers and in memory, and a failed check
// leaves no result behind.
// RUN: %compare %s
// RUN: %if !sanitized-plugin %{ %compare %s -O0 -fsanitize=address,undefined -fno-sanitize-recover=all %}

#include "harness.hpp"

using namespace arx;
constexpr Size<"n"> n;

struct Small {
  float x;
  std::int8_t tag;
};
struct Large {
  Array<float, dyn> values;
  double total;
};

[[arx::extract]] Small swapped(Small s, bool flag, std::uint16_t bits) {
  return {flag ? -s.x : s.x, static_cast<std::int8_t>(bits ^ s.tag)};
}

[[arx::extract]] Large summarised(Array<float, n> a) { return {a + a, sum(a)}; }

[[arx::extract]] std::tuple<Array<float, n>, Array<float, n>>
both_signs(const Array<float, n> &a, int divisor) {
  auto negated = -a;
  check(divisor != 0);
  return {a, negated};
}

[[arx::extract]] void halve(double &x) { x /= 2; }

int main() {
  const Small small = swapped({1.5F, 3}, true, 0x105);
  double x = 5;
  halve(x);
  harness::show("scalars", small.x, small.tag, x);
  for (const Int size : {0, 5}) {
    const auto a = harness::sample(size);
    const Large large = summarised(a);
    harness::show("arrays", large.values, large.total, both_signs(a, 1));
    harness::show_outcome("zero", [&] { both_signs(a, 0); });
  }
}
