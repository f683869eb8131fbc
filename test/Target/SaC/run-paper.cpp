// The paper's kernels give the C++ values, and stop on a bad shape, under
// sac2c's default flags.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-paper.sac

#include "Inputs/prelude.hpp"

[[arx::extract]] Array<float, m, n> matmul(View<float, m, k> a,
                                           View<float, k, n> b) {
  return imap(a.extent(0), b.extent(1), [&](Int i, Int j) {
    return sum(a.extent(1), [&](Int p) { return a(i, p) * b(p, j); });
  });
}

[[arx::extract]] Array<float, m, n> transposed_sum(View<float, n, m> a,
                                                   View<float, m, n> b) {
  return transpose(a) + b * b;
}

[[arx::extract]] void avgpool(View<float, 2 * m, 2 * n> a,
                              Ref<float, m, n> out) {
  auto [rows, cols] = out.shape();
  out = imap(rows, cols, [&](Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(2 * i + p, 2 * j + q); }) / 4;
  });
}

[[arx::extract]] Array<float, s> logistic(View<float, s> x) {
  return 1 / (1 + exp(-x));
}

[[arx::extract]] Array<float, s - t + 1> conv(View<float, t> w,
                                              View<float, s> a) {
  expects(w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](auto iv) {
    return sum(w.shape(), [&](auto jv) { return w(jv) * a(iv + jv); });
  });
}

[[arx::extract]] float trace(View<float, 3, 3> a) {
  return a(0, 0) + a(1, 1) + a(2, 2);
}

int main() {
  for (const Int size : harness::sizes) {
    SAC_CALL(matmul, sample(size, 5), sample(5, size + 1));
    SAC_CALL(matmul, sample(2, size), sample(size, 3));
    SAC_CALL(transposed_sum, sample(size, 9), sample(9, size));
    SAC_CALL(avgpool, sample(2 * size, 18), sample(size, 9));
    SAC_CALL(logistic, sample(size, 2, 3));
    SAC_CALL(conv, sample(3, 2), sample(size + 3, 12));
  }
  SAC_CALL(logistic, Array<float>(0.5F));
  SAC_CALL(conv, Array<float>(2), Array<float>(3));
  SAC_CALL(conv, sample(0), sample(2));
  SAC_CALL(trace, sample(3, 3));

  sac::stops("matmul", sample(2, 2), sample(3, 2));
  sac::stops("matmul", sample(0, 2), sample(3, 0));
  sac::stops("matmul", sample(2), sample(2, 2));
  sac::stops("matmul", sample(0, (1 << 30) + 1), sample((1 << 30) + 1, 0));
  sac::stops("matmul", sample(1 << 20, 0), sample(0, 1 << 20));
  sac::stops("transposed_sum", sample(2, 3), sample(2, 3));
  sac::stops("avgpool", sample(5, 4), sample(2, 2));
  sac::stops("avgpool", sample(4, 4), sample(2, 200));
  sac::stops("conv", sample(4), sample(3));
  sac::stops("conv", sample(2), sample(3, 3));
  sac::stops("trace", sample(3, 2));
}
