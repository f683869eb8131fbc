// SaC has no aliases, so a call that needs one is an error, and nothing is
// written.
// RUN: %emit_sac %s -Xclang -verify -Xclang -verify-ignore-unexpected=note
// RUN: not ls %t/refuse-aliasing.sac

#include "Inputs/prelude.hpp"

[[arx::opaque]] void shift(View<int, n> from, Ref<int, n> to) {
  for (Int i = 1; i < to.extent(0); ++i)
    to(i) = from(i - 1);
}

[[arx::extract]] void smear(Ref<int, n> a) {
  // expected-error@+1 {{SaC cannot pass one array twice to 'shift', which writes it}}
  shift(a, a);
}

[[arx::extract]] void move(Ref<int, n> a) {
  const Array<int, n> copy = a;
  shift(copy, a);
}
