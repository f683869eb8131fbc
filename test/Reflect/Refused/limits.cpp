// Past a limit on evaluation the error names the flag that raises it.
// RUN: %verify -Xclang -verify-ignore-unexpected=note -fplugin-arg-arrextract-max-depth=40 -fplugin-arg-arrextract-max-terms=20000 %s
// RUN: not %arx -fsyntax-only -DDEEP_ONLY -fplugin-arg-arrextract-max-depth=40 %s 2> %t
// RUN: %arx -fsyntax-only -DDEEP_ONLY %s

// clang-format off
#include "kernel.hpp"

template <int Depth> float deep(float x) {
  if constexpr (Depth == 0)
    return x;
  else
    return deep<Depth - 1>(x + 1); // expected-error {{calls nest over 40 deep; raise -fplugin-arg-arrextract-max-depth [arx-limit]}}
}
[[arx::extract]] float too_deep(float x) { return deep<60>(x); }

#ifndef DEEP_ONLY
// expected-error@+2 {{raise -fplugin-arg-arrextract-max-terms [arx-limit]}}
template <int Depth> float wide(float x) {
  if constexpr (Depth == 0) return x + 1; else return wide<Depth - 1>(wide<Depth - 1>(x));
}
[[arx::extract]] float too_large(float x) { return wide<30>(x); }

[[arx::extract]] float too_many_axes(View<float, 1, 1, 1, 1, 1, 1, 1, 1, 1> a) {
  const View<float, dyns> b = a;
  return sum(imap(b.shape(), [&](auto) { return b; })); // expected-error {{a rank of 18 is over arx::max_rank, which is 16 [arx-limit]}}
}
#endif
