// A loop that counts down is known to end even if the solver runs out of work.
// RUN: %verify %s -fplugin-arg-arrextract-max-solver-work=1

#include "Inputs/twin.hpp"

[[arx::extract]] Int first_from_top(Int passes, Int step) {
  for (Int i = passes; i-- > 0;)
    if ((step ^= 5) > 3)
      break;
  // expected-error@+2 {{[arx-termination]}}
  // expected-note@* {{nothing was found}}
  for (Int i = passes; i++ > 0;)
    if ((step ^= 5) > 3)
      break;
  return step;
}
