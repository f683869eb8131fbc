// Structs, tuples, C arrays and constants disappear into their numbers.
// RUN: %compare %s > %t

#include "kernel.hpp"

#include <cstring>
#include <numbers>

struct Point {
  float x = 0;
  float y = x + 1;

  Point operator+(const Point &other) const {
    return {x + other.x, y + other.y};
  }
  Point &operator*=(float c) {
    x *= c;
    y *= c;
    return *this;
  }
  auto operator<=>(const Point &) const = default;
};

class Mean {
public:
  explicit Mean(float first) : total(first) {}
  void add(float x) { total += x, ++count; }
  float value() const { return total / static_cast<float>(count); }

private:
  float total;
  int count = 1;
};

template <class Derived> struct Doubling {
  float doubled() const {
    return 2 * static_cast<const Derived &>(*this).value;
  }
};
struct Boxed : Doubling<Boxed> {
  float value;
};

[[arx::extract]] std::tuple<float, Point, bool> structs(View<float, n> a,
                                                        Point p) {
  Mean mean(1);
  Point total{.x = 2};
  for (const float x : a) {
    mean.add(x);
    total = total + Point{x, 1};
  }
  (total *= 2) *= Boxed{{}, 0.25F}.doubled();
  return {mean.value(), total + p, p < total};
}

[[arx::extract]] std::pair<Int, float> pairs(View<float, n> a) {
  auto [at, best] =
      fold(a.size(), std::pair<Int, float>(-1, -2), [&](auto found, Int i) {
        return a(i) > found.second ? std::pair(i, a(i)) : found;
      });
  Int low = 5;
  std::tie(low, at) = std::pair(at, low) < std::pair<Int, Int>(3, 5)
                          ? std::pair(at, low)
                          : std::pair(low, at);
  std::swap(low, at);
  return {at, best};
}

constexpr float sobel[3][3] = {{1, 0, -1}, {2, 0, -2}, {1, 0, -1}};
constexpr auto squares = [] {
  std::array<int, 256> all{};
  for (int i = 0; i < 256; ++i)
    all[i] = i * i;
  return all;
}();
constexpr Point corners[] = {{0, 0}, {1, 0}, {0, 1}};
constexpr Int length(const char *text) {
  return *text ? 1 + length(text + 1) : 0;
}

[[arx::extract]] float tables(View<float, 3, 3> a, std::uint8_t byte) {
  std::array<float, 4> local{};
  local.fill(2);
  local[byte % 4] = std::numbers::pi_v<float>;
  auto copy = local;
  copy.front() += copy.back();
  float raw[2][2] = {{1, 2}, {3}};
  raw[byte % 2][1] += copy[0] - local[0];
  return sum(3, 3, [&](Int i, Int j) { return a(i, j) * sobel[i][j]; }) +
         static_cast<float>(squares[byte] + length("999")) +
         corners[byte % 3].x + sum(View<float, dyn>(local)) + raw[0][1] +
         raw[1][1];
}

[[arx::extract]] float standard_arrays(float x, Fin<2> i) {
  std::array<float, 2> first{x, 1};
  std::array<float, 2> second{2, 3};
  std::swap(first, second);
  std::array<std::array<float, 2>, 2> rows;
  rows.fill(second);
  rows.at(i).at(1) = 5;
  float total = 0;
  for (const auto &row : rows)
    for (const float element : row)
      total = 2 * total + element;
  return total + first.at(i);
}

[[arx::extract]] int characters(unsigned x) {
  const char digits[] = "0123456789abcdef";
  const std::array<char, 4> padded{"ab"};
  return digits[x % 16] + 2 * "ACGT"[x % 4] + 3 * padded[x % 4];
}

struct Filter {
  Array<float, dyn> taps;
  float state[2];
};
[[arx::extract]] std::uint32_t bytes(View<float, n> a, float x) {
  Filter to{a, {1, 2}};
  const Filter from{a, {3, x}};
  to = from;
  std::uint32_t bits = 0;
  std::memcpy(&bits, &to.state[1], sizeof bits);
  return bits;
}

struct Layer {
  Array<float, m, n> weights;
  Array<float, m> bias;

  [[arx::extract]] Array<float, m> operator()(View<float, n> x) const {
    return imap(bias.size(), [&](Int i) { return sum(weights(i) * x); }) + bias;
  }
};

[[arx::extract]] Layer shrunk(const Layer &layer, std::array<float, 2> by) {
  Layer result = layer;
  result.weights *= by[0];
  result.bias = result.bias * by[1];
  return result;
}

[[arx::extract]] std::array<Int, 3> lists(Vec<2> v) {
  const Array<Int, 2, 2> a{{1, 2}, {3, 4}};
  const Array<Int, dyn> b{v[0] % 9, v[1] % 9};
  return {sum(a), sum(a(1) * b), std::max({v[0], v[1], Int{4}})};
}

int main() {
  for (const Int size : sizes) {
    const auto [mean, point, less] = structs(sample(size), {1, 2});
    show("structs", mean, point.x, point.y, less, pairs(sample(size)));
    show("tables", tables(sample(3, 3), size), lists({size, 3}));
    show("standard", standard_arrays(size, size % 2), characters(size),
         bytes(sample(2), size));
    const Layer layer = shrunk({sample(3, size), sample(3)}, {0.5F, 2});
    show("layer", layer(sample(size)));
  }
}
