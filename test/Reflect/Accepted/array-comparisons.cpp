// `std::array`s compare as in C++, by their elements' own operators.
// RUN: %compare-all %s
// RUN: %if libc++ %{ %arx -stdlib=libc++ -fsyntax-only %s %}

#include "kernel.hpp"

#include <array>

template <class A> [[arx::extract]] auto relations(const A &a, const A &b) {
  return std::tuple{a == b, a != b, a<b, a <= b, a> b, a >= b, (a <=> b) == 0};
}

struct Entry {
  int key;
  int ignored;
  bool operator==(const Entry &other) const { return key == other.key; }
  auto operator<=>(Entry other) const { return other.key <=> key; }
};

struct Wrapped {
  std::array<short, 2> parts;
  auto operator<=>(const Wrapped &) const = default;
};

enum class Colour : std::uint8_t { red, green };
enum class Parity : std::uint8_t {};
bool operator==(Parity a, Parity b) { return (int(a) - int(b)) % 2 == 0; }

[[arx::extract]] bool same_parity(std::array<Parity, 2> a) {
  return a == std::array{Parity{1}, Parity{2}};
}

[[arx::extract]] int guarded(View<int, 4> a, std::array<Int, 2> at) {
  return at == std::array<Int, 2>{1, 3} ? a(at[0]) + a(at[1]) : -1;
}

[[arx::extract]] int over_nothing(std::array<int, 0> none, int total) {
  none.fill(1);
  for (const int x : none)
    total += x;
  return total;
}

template <class T, std::size_t Size> void show_all(T low, T high) {
  std::array<T, Size> a;
  a.fill(low);
  show("equal", relations(a, a));
  for (const std::size_t at : {std::size_t{0}, Size / 2, Size - 1}) {
    std::array<T, Size> b = a;
    std::array<T, Size> c = a;
    c.back() = b[at] = high;
    show("unequal", relations(a, b), relations(c, b));
  }
}

int main() {
  show_all<int, 1>(-1, 1);
  show_all<unsigned char, 5>(1, 200);
  show_all<bool, 3>(false, true);
  show_all<Colour, 2>(Colour::red, Colour::green);
  show_all<float, 100>(0, NAN);
  show_all<float, 100>(0, -0.0F);
  show_all<Entry, 3>({1, 0}, {2, 0});
  show_all<Entry, 3>({1, 0}, {1, 5});
  show_all<std::array<double, 2>, 3>({1, 2}, {1, 3});
  show_all<Wrapped, 2>({{1, 2}}, {{1, 0}});
  show("empty", relations(std::array<int, 0>{}, {}), over_nothing({}, 4));
  show("parity", same_parity({Parity{3}, Parity{4}}), same_parity({}));
  show("guarded", guarded(sample<int>(4), {1, 3}), guarded(sample<int>(4), {}));
}
