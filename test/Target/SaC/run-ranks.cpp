// Nesting, partial selection and shape arithmetic work at any rank.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-ranks.sac -O0

#include "Inputs/prelude.hpp"

[[arx::opaque]] Array<float, s> centred(View<float, s> a) {
  return a - sum(a) / 8;
}

[[arx::extract]] Array<float, m, s> centre_each(View<float, m, s> a) {
  return stack(Vec(a.extent(0)), drop(1, a.shape()),
               [&](auto iv) { return centred(a.sub(iv)); });
}

[[arx::extract]] Array<float, n> row(View<float, m, n> a, Fin<m> i) {
  return a(i);
}

[[arx::extract]] Array<float, dyns> flip(View<float, s> a) {
  return transpose(a);
}

[[arx::extract]] Array<float, s> smooth(View<float, s> a) {
  return (rotate(1, a) + rotate(-1, a)) / 2;
}

[[arx::extract]] Array<float, dyn> flat(View<float, s> a) { return ravel(a); }

[[arx::extract]] Array<float, 2 * s> stretch(View<float, s> a) {
  return imap(2 * a.shape(), [&](auto iv) { return a(iv / 2); });
}

[[arx::extract]] float at(View<float, s> a, Ix<s> iv) { return a(iv); }

template <class A> void try_rank(const A &a) {
  SAC_CALL(flip, a);
  SAC_CALL(smooth, a);
  SAC_CALL(flat, a);
  SAC_CALL(stretch, a);
}

int main() {
  try_rank(Array<float>(3));
  try_rank(sample(5));
  try_rank(sample(3, 0, 4));
  try_rank(sample(7, 5, 9));
  SAC_CALL(centre_each, sample(3));
  SAC_CALL(centre_each, sample(0, 2));
  SAC_CALL(centre_each, sample(300, 2, 2));
  SAC_CALL(row, sample(3, 4), 2);
  SAC_CALL(at, sample(3, 4), Vec<dyn>(2, 1));

  sac::stops("centre_each", Array<float>(3));
  sac::stops("row", sample(3, 4), 3);
  sac::stops("at", sample(3, 4), Vec<dyn>(2, 4));
  sac::stops("at", sample(3, 4), Vec<dyn>(2));
}
