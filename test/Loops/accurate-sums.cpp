// Long sums of floats are accurate along any axis, with the same bits on any
// threads.
// RUN: %arx -O2 -march=native %s %link -o %t
// RUN: env ARX_NUM_THREADS=1 %t > %t.1
// RUN: env ARX_NUM_THREADS=2 %t > %t.2
// RUN: env ARX_NUM_THREADS=8 %t > %t.8
// RUN: cmp %t.1 %t.2 && cmp %t.1 %t.8
// RUN: FileCheck %s < %t.1

#include "Inputs/guarded.hpp"
#include <vector>

[[arx::extract]] float total(View<float, m, n> a) { return sum(a); }

[[arx::extract]] Array<float, m> rows(View<float, m, n> a) {
  return imap(a.extent(0), [&](Int i) { return sum(a(i)); });
}

[[arx::extract]] Array<float, n> columns(View<float, m, n> a) {
  return imap(a.extent(1), [&](Int j) {
    return sum(a.extent(0), [&](Int i) { return a(i, j); });
  });
}

[[arx::extract]] Array<float, n> sliding(View<float, m + n> a, Is<n> count) {
  return imap(count, [&](Int j) {
    return sum(a.extent(0) - count, [&](Int i) { return a(i + j); });
  });
}

[[arx::extract]] Array<float, n, n> gram(View<float, m, n> a) {
  return imap(a.extent(1), a.extent(1), [&](Int i, Int j) {
    return sum(a.extent(0), [&](Int p) { return a(p, i) * a(p, j); });
  });
}

[[arx::extract]] double count_ones(Nat side) {
  return sum(side, side, [](Int, Int) { return 1.0; });
}

int main() {
  constexpr Int count = 20'000'000;
  std::vector<float> data(2 * count);
  const float *p = data.data();
  // CHECK: 1: 20000000 20000000 20000000 20000000 20000000 20000000
  // CHECK: 0.1: {{((200000|199999)[0-9] )+$}}
  for (float x : {1.0F, 0.1F}) {
    std::ranges::fill(data, x);
    std::printf("%g: %.0f %.0f %.0f %.0f %.0f %.0f \n", x, total({p, 1, count}),
                total({p, count / 5, 5}), rows({p, 2, count})(1),
                columns({p, count, 2})(1), sliding({p, count + 3}, 3)(2),
                std::round(gram({p, count, 2})(0, 1) / x / x / 1e3F) * 1e3F *
                    x);
  }

  // CHECK-NEXT: infinite: inf inf
  data[1000] = INFINITY;
  std::printf("infinite: %g %g\n", total({p, 1, count}),
              columns({p, count, 2})(0));
  // CHECK-NEXT: ones: 4295098369
  std::printf("ones: %.0f\n", count_ones(65537));

  auto a = sample(1201, 733);
  for (float &x : a)
    x /= 3;
  show("bits", total(a), rows(a), columns(a), digest(gram(a)),
       sliding({a.data(), 9000}, 5000));
}
