// With `full-core`, the text of a program reads back as it was written.
// RUN: rm -rf %t && mkdir %t
// RUN: %arx -fsyntax-only %s -fplugin-arg-arrextract-emit=core -fplugin-arg-arrextract-full-core -fplugin-arg-arrextract-out=%t
// RUN: %arx-opt --full-core %t/text-of-a-program.core | diff %t/text-of-a-program.core -

#include "kernel.hpp"

[[arx::opaque]] void grow(Array<int, dyn> &a, Int stop) {
  a = concat(a, a);
  check(a.size() != stop);
}

[[arx::extract]] int total(Array<int, dyn> &a, View<float, n + 1> b, Int stop) {
  grow(a, stop);
  return static_cast<int>(sum(a)) + static_cast<int>(b(0));
}
