// Divisions and clamps go where ranges decide them, and stay where they do not.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "harness.hpp"

using namespace arx;
using namespace harness;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

// CHECK-LABEL: entry round_trip(
// CHECK-NOT: = {{div|rem}}
[[arx::extract]] Array<float, m, n> round_trip(View<float, m, n> a) {
  return reshape(a.shape(), reshape(a.extent(1), a.extent(0), a));
}

// CHECK-LABEL: entry pooled_copies(
// CHECK-NOT: = {{div|rem}}
[[arx::extract]] Array<float, n> pooled_copies(View<float, n> a) {
  const auto twice =
      imap(2 * a.extent(0), [&](Int i) { return a(i / 2) + float(i % 2); });
  return imap(a.extent(0), [&](Int i) {
    return sum(2, [&](Int p) { return twice(2 * i + p); });
  });
}

// CHECK-LABEL: entry interior(
// CHECK-NOT: = {{min|max|if|pick}}
[[arx::extract]] Array<float, n> interior(View<float, n + 2> a) {
  const Int last = a.extent(0) - 1;
  const auto at = [&](Int i) { return i < 0 ? 0 : a(std::min(i, last)); };
  return imap(last - 1,
              [&](Int i) { return at(last == 2 ? 0 : i) + at(i + 2); });
}

// CHECK-LABEL: entry cyclic(
// CHECK-NOT: = rem
[[arx::extract]] Array<float, n> cyclic(View<float, n> a) {
  const Int size = a.extent(0);
  return imap(size, [&](Int i) { return a((i + 1) % size); });
}

// CHECK-LABEL: entry near_misses(
[[arx::extract]] Array<Int, n> near_misses(View<Int, n> a, unsigned u) {
  const Int size = a.extent(0);
  return imap(size, [&](Int i) {
    return sum(3, [&](Int p) {
      const Int rounded = (2 * i + p) / 2 + 7 * ((2 * (i - 4) + p % 2) / 2);
      const Int wrapped = (i + p + size) % size + (i - p) % size;
      const unsigned big = (unsigned(i) + u) * 4U / 4U;
      return rounded ^ (wrapped << 8) ^ big ^ std::min(i + p, size) ^
             (std::uint8_t(i * 9) < 200) ^ (i / 3 * 3 + i % 4);
    });
  });
}

int main() {
  for (const Int size : sizes) {
    const auto a = sample(size);
    show("simple", round_trip(sample(size, 3)), pooled_copies(a),
         interior(sample(size + 2)), cyclic(a));
    show("near", near_misses(sample<Int>(size), ~0U - 3));
  }
}
