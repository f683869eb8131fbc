// Long chains of shared arithmetic, choices and stores are proved like short
// ones.
// RUN: %arx -fsyntax-only %s
// RUN: %refuses

#include "Inputs/twin.hpp"

#define TEN(step) step step step step step step step step step step
#define HUNDRED(step) TEN(TEN(step))

[[arx::extract]] float squares(View<float, 8> a, std::uint64_t x, Int y) {
  HUNDRED(x = x * x + 1;)
  HUNDRED(y = y * y;)
  // wrong-error@+1 {{[arx-bounds]}}
  return x == 0 ? a(y & 7) : a(x % 8) + a(TWIN(7, 8));
}

[[arx::extract]] float steps(View<float, n> a) {
  Int i = 0;
  HUNDRED(if (i < a.size() && a(i) > 0)++ i;)
  // wrong-error@+1 {{[arx-bounds]}}
  return i < a.size() + TWIN(0, 1) ? a(i) : 0;
}

[[arx::extract]] Int stores(Ref<Int, 4> a, Fin<4> i) {
  HUNDRED(if (a(0) < a(i)) a(a(i) & 3) = a(1);)
  // wrong-error@+1 {{[arx-bounds]}}
  return a(a(2) & TWIN(3, 4));
}

[[arx::extract]] Array<float, n> gathers(View<float, n> a) {
  Array<Int, dyn> from = iota(a.size());
  TEN(from = imap(a.size(), [&](Int i) {
        return std::min(from(i), from(a.size() - 1 - i));
      });)
  return imap(a.size(), [&](Int i) {
    // wrong-error@+1 {{[arx-bounds]}}
    return a(std::clamp<Int>(from(i), 0, a.size() - 1) + TWIN(0, 1));
  });
}
