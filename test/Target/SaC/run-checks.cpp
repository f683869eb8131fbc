// A check stops the program wherever it stands, and only if C++ would reach it.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/run-checks.sac

#include "Inputs/prelude.hpp"

[[arx::extract]] Array<float, m> gather(View<float, n> a, View<Fin<n>, m> at) {
  return imap(at.extent(0), [&](Int i) { return a(at(i)); });
}

[[arx::extract]] Array<float, m> checked_gather(View<float, n> a,
                                                View<int, m> at) {
  return imap(at.extent(0), [&](Int i) {
    check(0 <= at(i) && at(i) < a.extent(0));
    return a(at(i));
  });
}

// Nothing here depends on the index, yet none of it may run for an empty array.
[[arx::extract]] Array<float, n> repeat(View<float, n> a, int at) {
  return imap(a.extent(0), [&](Int) {
    check(at >= 0);
    return a(at % a.extent(0));
  });
}

[[arx::opaque]] int unused_positive(int x) {
  check(x > 0);
  return x;
}

// No result depends on the checks.
[[arx::extract]] int unused(View<int, n> a) {
  for (const int x : a)
    unused_positive(x);
  return 7;
}

[[arx::extract]] void only_checks(int x) { check(x != 3); }

int main() {
  const auto a = sample(40);
  for (const Int size : {0, 1, 900}) {
    SAC_CALL(gather, a, sample_in(0, 40, size));
    SAC_CALL(checked_gather, a, sample_in<int>(0, 40, size));
    SAC_CALL(checked_gather, a, sample_in<int>(0, 41, size));
    SAC_CALL(repeat, sample(size), 1000);
    SAC_CALL(repeat, sample(size), -1);
    SAC_CALL(unused, sample_in<int>(1, 9, size));
    SAC_CALL(unused, sample_in<int>(0, 9, size));
  }
  SAC_CALL(only_checks, 2);
  SAC_CALL(only_checks, 3);
  sac::stops("gather", a, Array<Int, dyn>{1, 40});
  sac::stops("gather", a, Array<Int, dyn>{Int{1} << 32});
  sac::stops("gather:int", a, Array<Int, dyn>{-1});
}
