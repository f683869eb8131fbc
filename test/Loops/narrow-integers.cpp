// Arithmetic on bytes runs in narrow lanes, and never wraps where C++ does not.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

using Byte = std::uint8_t;

// The sum needs all 16 bits.
// CHECK-LABEL: plan blend
// CHECK: lanes=8
[[arx::extract]] Array<Byte, n> blend(View<Byte, n> a, View<Byte, n> b) {
  return cast<Byte>((100 * a + 157 * b) >> 8);
}

// Each of these is just too wide for the type that the one before takes.
// CHECK-LABEL: plan edges
[[arx::extract]] Array<Int, 8, n> edges(View<Byte, n> a, View<std::int8_t, n> b,
                                        View<std::int16_t, n> c) {
  Array<Int, 8, dyn> out(8, a.size());
  out(0) = cast<Int>(a * 128 / 3);
  out(1) = cast<Int>(a * 129 / 3);
  out(2) = cast<Int>(a * 258 / 3);
  out(3) = cast<Int>((b << 8) >> 3);
  out(4) = cast<Int>(-(b * 256) % 7);
  out(5) = cast<Int>(abs(c) + (c - a < b));
  out(6) = cast<Int>(c * c / 5);
  out(7) = cast<Int>(cast<Int>(c) * c * 4 + (cast<unsigned>(a) - 1U) / 2U);
  return out;
}

template <int count>
[[arx::extract]] Array<float, n> window(View<Byte, n + count - 1> a) {
  return imap(a.size() - count + 1, [&](Int i) {
    return static_cast<float>(sum(count, [&](Int p) { return a(i + p); }));
  });
}

// Only the first sum may wrap.
[[arx::extract]] std::tuple<std::int8_t, std::int8_t, Int>
truncated(View<Byte, n> a) {
  const Int whole = sum(a * 3);
  return {static_cast<std::int8_t>(sum(a)), static_cast<std::int8_t>(whole),
          whole};
}

template <class T>
[[arx::extract]] Array<T, 2 * n> divide(View<T, n> a, View<T, n> b) {
  return concat(
      map([](T x, T y) -> T { return y > 0 ? x / y : 0; }, a, b),
      map([](T x, T y) -> T { return y != 0 && y != T(-1) ? x % y : 0; }, a,
          b));
}

template <class T> auto extremes(Int size, Int shift) {
  using Limits = std::numeric_limits<T>;
  const T values[] = {Limits::max(), Limits::min(), 1, Limits::max(), T(-1)};
  return guarded(imap(size, [&](Int i) { return values[(i >> shift) % 5]; }));
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 3, 32, 131}) {
      show("blend", blend(extremes<Byte>(size, 0), extremes<Byte>(size, 2)));
      show("edges",
           edges(extremes<Byte>(size, 0), extremes<std::int8_t>(size, 1),
                 extremes<std::int16_t>(size, 3)));
      show("divide",
           divide<int>(extremes<int>(size, 0), extremes<int>(size, 2)),
           divide<unsigned>(extremes<unsigned>(size, 0),
                            extremes<unsigned>(size, 2)),
           divide<int>(extremes<int>(size, 0), fresh<int>(size)));
      const auto white = full(size + 257, Byte{255});
      const auto [low, other, whole] = truncated(white);
      show("sums", low, other, whole);
      show("windows", window<9>(white), window<129>(white), window<258>(white));
    }
  });
}
