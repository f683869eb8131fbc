// Branches, exits, switches and loops keep their meaning.
// RUN: %compare %s > %t

#include "kernel.hpp"

[[arx::extract]] Int find(View<int, m, n> a, int wanted) {
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 0; j < a.extent(1); ++j) {
      if (a(i, j) < -90)
        break;
      if (a(i, j) % 2 != 0)
        continue;
      if (a(i, j) >= wanted)
        return i * a.extent(1) + j;
    }
  return -1;
}

[[arx::extract]] int nested_exits(int x) {
  int total = 0;
  if (x > 3) {
    if (x % 2 == 0)
      return 1;
    total += 10;
  }
  if (const int rest = x % 3; rest == 1) {
    total += 100;
    if (x > 20)
      return total;
  }
  return total + 5;
}

enum class Step : std::uint8_t { add, skip, twice, stop };

[[arx::extract]] int machine(View<std::uint8_t, n> program) {
  int total = 0;
  for (const std::uint8_t code : program) {
    switch (static_cast<Step>(code % 7)) {
    case Step::twice:
      total += 1;
      [[fallthrough]];
    case Step::add:
      total += 1;
      break;
    case Step::skip:
      continue;
    case Step::stop:
      if (total > 300)
        return -total;
      break;
    [[unlikely]] default:
      total += 3;
    }
    total += 10;
  }
  return total;
}

[[arx::extract]] int digits(unsigned x) {
  int count = 0;
  do {
    ++count;
    x /= 10;
  } while (x != 0);
  return count;
}

[[arx::extract]] Int short_circuits(View<int, n> a, Int i) {
  Int effects = 0;
  const bool both = i >= 0 && i < a.size() && (++effects, a(i) > 0);
  const bool either = i < 0 || i >= a.size() || a(i) + effects++ > 0;
  return 100 * effects + 10 * both + either;
}

[[arx::extract]] Array<float, n> early_array(View<float, n> a) {
  Array<float, n> out(a.size());
  if (a.size() == 1)
    return out;
  Ref<float, n> alias = out;
  for (Int i = 0; i < a.size(); ++i) {
    if (a(i) > 0.9F)
      return out;
    alias(i) = a(i);
  }
  return out * 2;
}

[[arx::extract]] float neighbours(View<float, m, n> a) {
  float total = 0;
  for (const Int di : {-1, 0, 1})
    for (Int i = 1; i + 1 < a.extent(0); ++i)
      for (const float x : a(i + di))
        total += x;
  return total;
}

[[arx::extract]] int sign_name(Fin<3> code) {
  switch (code) {
  case 0:
    return -1;
  case 1:
    return 0;
  case 2:
    return 1;
  }
  absurd();
}

int main() {
  for (const Int size : sizes) {
    const auto x = static_cast<int>(size);
    show("find", find(sample<int>(size, 9), 80), nested_exits(x),
         digits(x * x));
    show("machine", machine(sample<std::uint8_t>(size)), sign_name(size % 3));
    show("short", short_circuits(sample<int>(size), 1));
    show("arrays", early_array(sample(size)), neighbours(sample(size, 3)));
  }
}
