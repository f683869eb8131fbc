// At the default limits, evaluation that would never finish stops within a cap
// on memory and time.
// RUN: prlimit --as=4000000000 --cpu=120 %verify -Xclang -verify-ignore-unexpected=note %s
// UNSUPPORTED: sanitized-plugin

// clang-format off
#include "kernel.hpp"

// expected-error@+1 2 {{[arx-limit]}}
template <int Depth, class T> T wide(T x) { if constexpr (Depth == 0) return x * x + 1; else return wide<Depth - 1>(wide<Depth - 1>(x)); }

[[arx::extract]] float many_operations(float x) { return wide<60>(x); }
[[arx::extract]] unsigned only_constants() { return wide<60>(3U); }

[[arx::extract]] int huge_table(Fin<100> i) {
  const int table[100000000] = {1, 2}; // expected-error {{[arx-limit]}}
  return table[i];
}
