// Powers, logarithms and extremes whose results are floats come out exact,
// since programs truncate and compare them.
// RUN: %compare %s --tolerance=0
// RUN: %compare %s --tolerance=0 -march=x86-64

#include "harness.hpp"
#include <vector>

using namespace arx;
constexpr Size<"n"> n;

template <class T> [[arx::extract]] Array<T, n> powers(T base, View<T, n> y) {
  return map([&](T e) { return std::pow(base, e); }, y);
}

template <class T> [[arx::extract]] auto logarithms(View<T, n> x) {
  return std::tuple(map([](T e) { return std::log2(e); }, x),
                    map([](T e) { return std::log10(e); }, x));
}

template <class T> [[arx::extract]] auto extremes(View<T, n> x) {
  return std::pair(max(x), min(x));
}

template <class T> void show_powers() {
  constexpr Int exact = Int{1} << std::numeric_limits<T>::digits;
  for (Int base = 2; base < 60; ++base) {
    std::vector<T> exponents;
    for (Int power = 1; power < exact; power *= base)
      exponents.push_back(static_cast<T>(exponents.size()));
    auto up = powers<T>(static_cast<T>(base), exponents);
    harness::show("pow", cast<Int>(up),
                  cast<Int>(powers<T>(static_cast<T>(-base), exponents)));
    auto [binary, decimal] = logarithms<T>(up);
    if (base == 2 || base == 10)
      harness::show("log",
                    (base == 2 ? binary : decimal) == View<T, dyn>(exponents));
  }
}

template <class T> void show_extremes() {
  for (T usual : {T{0}, -T{0}, T{1}})
    for (T odd : {T{0}, -T{0}, std::numeric_limits<T>::quiet_NaN()})
      for (Int place : {0, 5, 64, 130}) {
        std::vector<T> x(131, usual);
        x[place] = odd;
        auto [high, low] = extremes<T>(x);
        for (T found : {high, low})
          harness::show("extreme", found,
                        !std::isnan(found) && std::signbit(found));
      }
}

int main() {
  show_powers<float>();
  show_powers<double>();
  show_extremes<float>();
  show_extremes<double>();
}
