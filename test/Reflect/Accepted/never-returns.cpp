// Nothing need be proved after a [[noreturn]] function that keeps its word, or
// about objects that `absurd` leaves with no value.
// RUN: %compare-all -w %s

#include "kernel.hpp"

[[noreturn]] inline void reject() { check(false); }
[[noreturn, arx::opaque]] void reject_apart() { check(false); }
[[noreturn]] inline void impossible() { absurd(); }

[[arx::opaque]] Fin<n> middle(View<int, n> a, bool apart) {
  if (a.empty() && apart)
    reject_apart();
  if (a.empty())
    reject();
  return a.size() / 2;
}

[[arx::extract]] int median(View<int, n> a, bool apart) {
  return a(middle(a, apart));
}

[[arx::extract]] Int sign(Int x) {
  if (x > 0)
    return 1;
  if (x <= 0)
    return x < 0 ? -1 : x == 0 ? 0 : Int(absurd());
  impossible();
}

int main() {
  for (const bool apart : {false, true}) {
    show("median", median(sample<int>(5), apart), sign(apart ? 4 : -4));
    show_outcome("empty", [&] { median(sample<int>(0), apart); });
  }
}
