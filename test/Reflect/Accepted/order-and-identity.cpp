// Effects happen in C++'s order, and an object is the one that C++ says it is.
// RUN: %compare %s -Wno-assume > %t

#include "kernel.hpp"

#include <utility>

[[arx::extract]] void right_side_first(Ref<float, 3, n> a) {
  Int i = 0;
  a(i++) += a(i);
}

float raise_first(Ref<float, n + 1> a) {
  a(0) += 10;
  return 0;
}
[[arx::extract]] float read_late(Ref<float, n + 1> a, float x, float y) {
  const float element = std::max(a(0), raise_first(a));
  return element + std::min(std::max(x, y), std::exchange(x, -100.0F));
}

struct Unit {
  static int one() { return 1; }
};
Unit step(int &count) {
  ++count;
  return {};
}
[[arx::extract]] int evaluated_or_not(int count) {
  const int one = step(count).one();
  __builtin_assume(step(count).one() == 1);
  const int table[2][2] = {{1, 2}, {3, 4}};
  int k = 0;
  return 100 * count + 10 * (k++)[table[k]] + one;
}

struct Copied {
  int times = 0;
  Copied() = default;
  Copied(const Copied &other) : times(other.times + 1) {}
};
Copied elided() {
  Copied local;
  return local;
}
Copied not_elided(bool first) {
  Copied x;
  Copied y;
  if (first)
    return x;
  return y;
}
[[arx::extract]] int copies(bool first) {
  return 10 * elided().times + not_elided(first).times;
}

constexpr int when() { return std::is_constant_evaluated() ? 1 : 2; }
[[arx::extract]] int constant_or_not(int x) {
  const int early = when();
  x += when();
  return 10 * early + x;
}

struct Body {
  float mass;
};
constexpr Body bodies[] = {{1}, {2}, {4}};
[[arx::extract]] float other_bodies(Fin<3> chosen) {
  float total = 0;
  for (const Body &one : bodies)
    for (const Body &other : bodies)
      if (&one != &other && &one != &bodies[chosen])
        total += one.mass / other.mass;
  return total;
}

namespace ranks {
enum Rank : std::uint8_t { first, second };
bool operator<(Rank x, Rank y) { return +x > +y; }
[[arx::extract]] int lowest(Rank x, Rank y) { return std::min(x, y); }
} // namespace ranks

namespace grades {
inline namespace current {
enum class Grade : std::uint8_t { good, poor };
} // namespace current
bool operator<(Grade x, Grade y) { return x != y && x == Grade::poor; }
[[arx::extract]] int worst(Grade x, Grade y) {
  return static_cast<int>(std::min(x, y));
}
} // namespace grades

int main() {
  auto a = sample(3, 2);
  right_side_first(a);
  const float late = read_late(a(2), 2, 1);
  show("order", a, late, evaluated_or_not(1), constant_or_not(0));
  show("identity", copies(true), other_bodies(0), other_bodies(2),
       lowest(ranks::first, ranks::second),
       worst(grades::Grade::good, grades::Grade::poor));
}
