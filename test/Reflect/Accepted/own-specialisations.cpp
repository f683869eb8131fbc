// A user's specialisation of a function of std runs in place of the library's.
// RUN: %compare %s

#include "kernel.hpp"

struct Tally {
  int value;
};
template <> void std::swap<Tally>(Tally &x, Tally &y) noexcept {
  x.value += 10 * y.value;
}

enum class Level { Low, High };
template <>
constexpr const Level &std::min<Level>(const Level &, const Level &y) {
  return y;
}

[[arx::extract]] int swapped(int x) {
  std::array<Tally, 2> a{{{x}, {2}}};
  std::array<Tally, 2> b{{{3}, {4}}};
  a.swap(b);
  return 100 * a[0].value + b[0].value;
}

[[arx::extract]] bool is_low(Level x, Level y) {
  return std::min(x, y) == Level::Low;
}

int main() { show("own", swapped(1), is_low(Level::Low, Level::High)); }
