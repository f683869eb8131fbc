// A module is fused, keeps the user's names and sharing, and has precise types.
// RUN: %emit_sac %s
// RUN: sed '/^.. A failed assertion/q' %t/text.sac | FileCheck %s --match-full-lines --implicit-check-not="{{.*with [{]}}"
// RUN: not grep -E '^(use|import) |::' %t/text.sac
// RUN: cp %t/text.sac %t.first
// RUN: %emit_sac %s
// RUN: cmp %t/text.sac %t.first

#include "Inputs/prelude.hpp"

// CHECK: module text;
// CHECK-EMPTY:
// CHECK-NEXT: export { matmul, avgpool, shared, square, signs, refined, total };

// CHECK: float[.,.] matmul(float[.,.] a, float[.,.] b)
// CHECK: ok = matmul_needs_b_extent_0_eq_k(nothing());
// CHECK: result = with {
// CHECK-NEXT: ([0, 0] <= [i, j] < [m, n]) :
// CHECK-NEXT: tof(with {
// CHECK-NEXT{LITERAL}: ([0] <= [p] < [k]) : tod(a[[i, p]] * b[[p, j]]);
// CHECK-NEXT: } : fold(+, 0d));
// CHECK-NEXT: } : genarray([m, n], 0f);
// CHECK-NEXT: return after(ok, result);
[[arx::extract]] Array<float, m, n> matmul(View<float, m, k> a,
                                           View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

// CHECK: float[.,.] avgpool(float[.,.] a, float[.,.] out)
// CHECK: ok = avgpool_needs_a_extent_1_eq_2_times_n(nothing());
// CHECK-NEXT: out = with {
// CHECK-NEXT: ([0, 0] <= [i, j] < [m, n]) :
// CHECK-NEXT{LITERAL}: (a[[2 * i, 2 * j]] + a[[2 * i, 2 * j + 1]] + a[[2 * i + 1, 2 * j]] + a[[2 * i + 1, 2 * j + 1]]) / 4f;
[[arx::extract]] void avgpool(View<float, 2 * m, 2 * n> a,
                              Ref<float, m, n> out) {
  auto [rows, cols] = out.shape();
  out = imap(rows, cols, [&](Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(2 * i + p, 2 * j + q); }) / 4;
  });
}

// CHECK: double[*] shared(double[*] a)
// CHECK: result = with {
// CHECK-NEXT: (0 * s <= iv < s) {
// CHECK: grown = exp({{.*}});
// CHECK-NEXT: } : grown / (1d + grown);
[[arx::extract]] Array<double, s> shared(View<double, s> a) {
  return map(
      [](double x) {
        const double grown = std::exp(x);
        return grown / (1 + grown);
      },
      a);
}

// CHECK: float[5,5] square(float[5,5] a)
// CHECK-NEXT: {
// CHECK-NEXT: return with {
[[arx::extract]] Array<float, 5, 5> square(View<float, 5, 5> a) {
  return transpose(a) + a * a;
}

// CHECK: bool[+] signs(byte[+] a)
// CHECK: result = with {
[[arx::extract]] Array<bool, s, n> signs(View<std::int8_t, s, n> a) {
  return a < 0;
}

// CHECK: long, bool refined(long x)
// CHECK: ok = refined_needs_x_ge_0(nothing());
// CHECK: ok = refined_ensures_x_times_x_lt_{{.*}}(nothing());
// CHECK: int, bool refined(int x)
[[arx::extract]] std::tuple<Fin<1 + n * n>, bool> refined(Is<n> x) {
  return {x * x, x > 3};
}

// CHECK: float, float[.] total(float[.] a, float[.] running)
// CHECK: for (i = 0; i < n; i = i + 1) {
// CHECK: running{{..i..}} = so_far{{.*}};
// CHECK: return (after(ok, so_far), after(ok, running));
[[arx::extract]] float total(View<float, n> a, Ref<float, n> running) {
  float so_far = 0;
  for (Int i = 0; i < a.extent(0); ++i) {
    so_far += a(i);
    running(i) = so_far;
  }
  return so_far;
}
