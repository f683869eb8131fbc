// The report says in words what the plan does with each loop, and why not more.
// RUN: %arx -O0 -march=x86-64-v4 -fplugin-arg-arrextract-report -c %s \
// RUN:   -o /dev/null 2>&1 | FileCheck %s

#include "Inputs/guarded.hpp"
#include <array>

[[arx::extract]] void product(View<float, m, k> a, View<float, k, n> b,
                              Ref<float, m, n> out) {
  // CHECK: :[[@LINE+7]]:{{.*}} remark: written straight into 'out'
  // CHECK: remark: where 'j' has at most {{[0-9]+}} positions, loop not
  // CHECK-SAME: vectorised: an inner loop suits vectors better
  // CHECK: remark: reduction vectorised along 'p' {{.*}} 'b' is gathered; not
  // CHECK-SAME: parallel: a loop around it is shared out instead
  // CHECK: remark: loop vectorised along 'j' in 16 lanes; tiles of 6 along 'i'
  // CHECK-SAME: in panels; its reduction in packed blocks of 1024; parallel
  out = imap(out.shape(), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// CHECK: remark: reduction vectorised along the last axis in 16 lanes; 2 axes
// CHECK-SAME: run as one where their rows adjoin; 4 accumulators
[[arx::extract]] float total(View<float, m, n> a) { return sum(a); }

// CHECK: remark: loop {{.*}} stores aligned; 'a' is shuffled
// CHECK: remark: assigned to 'a' through a temporary
[[arx::extract]] void flip(Ref<float, n> a) { a = reverse(a); }

// CHECK: remark: loop {{.*}} 'a' is transposed in registers; not parallel: it is
// CHECK-SAME: too small
[[arx::extract]] Array<float, 32, 32> turn(View<float, 32, 32> a) {
  return transpose(a);
}

// CHECK: remark: not filled: a loop sets every element
// CHECK: remark: loop kept in order: each iteration needs a value from the one
[[arx::extract]] Array<float, n> running(View<float, n> a) {
  Array<float, n> r(a.size());
  float so_far = 0;
  for (Int i = 0; i < a.size(); ++i) {
    r(i) = so_far;
    so_far += a(i);
  }
  return r;
}

// CHECK: remark: loop kept in order: its iterations are not proved independent
[[arx::extract]] void prefix(Ref<float, n> a) {
  for (Int i = 1; i < a.size(); ++i)
    a(i) += a(i - 1);
}

// CHECK: remark: 'waves' is computed in a window that slides over its rows
// CHECK: remark: the strips run on threads when there are enough of them
[[arx::extract]] Array<float, n> smooth(View<float, n + 2> a) {
  auto waves = exp(sin(a));
  return imap(a.size() - 2,
              [&](Int i) { return waves(i) + waves(i + 1) + waves(i + 2); });
}

// CHECK: remark: steps run in skewed tiles
// CHECK: remark: loop {{.*}} borders split from the interior
[[arx::extract]] Array<int, n> drift(View<int, n> a, Nat steps) {
  return fold(steps, a, [&](const auto &u, Int) {
    return imap(a.size(), [&](Int i) { return u(std::max<Int>(i - 1, 0)); });
  });
}

// The rewrites that come before the plan have remarks of their own.
// CHECK: remark: loop runs innermost, with its element of 'c' in a register
[[arx::extract]] void update(View<float, m, k> a, View<float, k, n> b,
                             Ref<float, m, n> c) {
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int p = 0; p < a.extent(1); ++p)
      for (Int j = 0; j < b.extent(1); ++j)
        c(i, j) += a(i, p) * b(p, j);
}

// CHECK: remark: loop split
[[arx::extract]] float exponentials(Ref<float, n> a) {
  float so_far = 0;
  for (Int i = 0; i < a.size(); ++i) {
    a(i) = std::exp(a(i));
    so_far += a(i);
  }
  return so_far;
}

// CHECK: remark: 'w' is kept in registers
[[arx::extract]] Array<float, n> nearly_sorted(View<float, n + 4> a) {
  return imap(a.size() - 4, [&](Int i) {
    std::array<float, 5> w{};
    for (int p = 0; p < 5; ++p)
      w[p] = a(i + p);
    for (int p = 0; p < 4; ++p)
      if (w[p] > w[p + 1])
        std::swap(w[p], w[p + 1]);
    return w[2];
  });
}
