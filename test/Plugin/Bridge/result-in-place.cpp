// A result is made where the caller wants it: no constructor of it runs, and
// its destructor runs once, or not at all after a failed check.
// RUN: %compare %s
// RUN: %compare %s -O0 -fno-elide-constructors

#include "kernel.hpp"

struct Copied {
  double value;
  int copies = 0;
  explicit Copied(double value) : value(value) {}
  Copied(const Copied &other) : value(other.value), copies(other.copies + 1) {}
};

struct [[clang::trivial_abi]] InRegisters {
  int moves = 0;
  InRegisters() = default;
  InRegisters(InRegisters &&other) noexcept : moves(other.moves + 1) {}
};

struct Fixed {
  Array<float, dyn> values;
  explicit Fixed(Array<float, dyn> values) : values(std::move(values)) {}
  Fixed(Fixed &&) = delete;
};

struct Nested {
  char tag;
  Copied inner;
};

struct Empty {};

[[arx::extract]] Copied copied(double x) { return Copied(2 * x); }
[[arx::extract]] InRegisters in_registers() { return {}; }
[[arx::extract]] Nested nested(char tag) { return {tag, Copied(1)}; }
[[arx::extract]] Empty empty() { return {}; }

[[arx::extract]] Fixed fixed(View<float, n> a, bool is_wanted) {
  auto twice = a + a;
  check(is_wanted);
  return Fixed(std::move(twice));
}

int main() {
  const Copied c = copied(3);
  empty();
  show("counts", c.value, c.copies, in_registers().moves,
       nested(1).inner.copies);
  show("immovable", fixed(sample(5), true).values);
  show_outcome("failed", [] { fixed(sample(5), false); });
}
