// Clamps, padding, joins and rotations are split into runs of plain vectors.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan clamped
// CHECK: columns %j lanes=4 {{.*}} breaks=4
[[arx::extract]] Array<float, m, n> clamped(View<float, m, n> a) {
  const auto [rows, cols] = a.shape();
  return imap(rows, cols, [&](Int i, Int j) {
    return sum(3, 3, [&](Int p, Int q) {
      return a(std::clamp<Int>(i + p - 1, 0, rows - 1),
               std::clamp<Int>(j + q - 1, 0, cols - 1));
    });
  });
}

// CHECK-LABEL: plan padded
// CHECK: imap %i
// CHECK-NEXT: columns %i lanes=4 {{.*}} breaks=2
[[arx::extract]] Array<float, n> padded(View<float, n> a, View<float, k> w) {
  const Int half = w.extent(0) / 2;
  return imap(a.extent(0), [&](Int i) {
    return sum(w.extent(0), [&](Int p) {
      const Int at = i + p - half;
      return at >= 0 && at < a.extent(0) ? w(p) * a(at) : 0.0F;
    });
  });
}

// CHECK-LABEL: plan joined
// CHECK: breaks=1
[[arx::extract]] Array<int, m + n> joined(View<int, m> a, View<int, n> b) {
  return concat(a, b);
}

// CHECK-LABEL: plan rotated
// CHECK: breaks=1
[[arx::extract]] Array<float, n> rotated(View<float, n> a, Int by) {
  return rotate(by, a);
}

// CHECK-LABEL: plan periodic
// CHECK: breaks=2
[[arx::extract]] Array<float, n> periodic(View<float, n> a) {
  const Int count = a.extent(0);
  return imap(count, [&](Int i) {
    return a((i + count - 1) % count) - a((i + 1) % count);
  });
}

// CHECK-LABEL: plan band
[[arx::extract]] Array<std::int16_t, m, n> band(View<std::int16_t, m, n> a,
                                                Int from, Int to) {
  return imap(a.shape(), [&](Int i, Int j) -> std::int16_t {
    if (j == i)
      return 1;
    return from <= j && 2 * j < to ? a(i, j) : 0;
  });
}

// Tiles of rows lie between the rows at which a comparison changes.
// CHECK-LABEL: plan framed
// CHECK: rows %i {{.*}} breaks=3
[[arx::extract]] Array<float, m, n> framed(View<float, m, n> a, Int gap) {
  const auto [rows, cols] = a.shape();
  return imap(rows, cols, [&](Int i, Int j) {
    return sum(3, 3, [&](Int p, Int q) {
      const Int y = i + p - 1;
      const Int x = j + q - 1;
      return y >= 0 && y < rows && x >= 0 && x < cols && y != gap ? a(y, x)
                                                                  : 0.0F;
    });
  });
}

// CHECK-LABEL: plan torus
// CHECK: rows {{.*}} breaks=1
[[arx::extract]] Array<int, m, n> torus(View<int, m, n> a) {
  const auto [rows, cols] = a.shape();
  return imap(rows, cols, [&](Int i, Int j) {
    return sum(3, 3, [&](Int p, Int q) {
      return a((i + p + rows - 1) % rows, (j + q + cols - 1) % cols);
    });
  });
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 2, 7, 16, 31, 67, 200}) {
      show("periodic", periodic(fresh(size)));
      for (Int other : {0, 1, 5, 40}) {
        show("clamped", digest(clamped(fresh(other, size))));
        show("rows", digest(framed(fresh(other, size), 17)),
             digest(framed(fresh(other, size), INT64_MIN)),
             digest(torus(fresh<int>(other, size))));
        show("padded", padded(fresh(size), fresh(other)));
        show("joined", joined(fresh<int>(other), fresh<int>(size)));
      }
      for (Int by : {INT64_MIN, Int{-70}, Int{0}, Int{33}, INT64_MAX})
        show("extreme", rotated(fresh(size), by),
             digest(band(fresh<std::int16_t>(9, size), by, 300)),
             digest(band(fresh<std::int16_t>(9, size), 3, by)));
    }
    show("large", digest(clamped(fresh(150, 411))));
  });
}
