// A quotient is constant along a run only if its divisor is one positive
// number.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

template <Int Low, Int High> Array<int, dyn> quotients(Nat size) {
  return imap(size, [](Int j) {
    int total = 0;
    for (Int d = Low; d < High; ++d)
      if (d != 0)
        total += static_cast<int>(j / d + 3 * (j % d));
    return total;
  });
}

[[arx::extract]] Array<int, dyn> across_zero(Nat size) {
  return quotients<-4, 2>(size);
}

[[arx::extract]] Array<int, dyn> positive(Nat size) {
  return quotients<1, 4>(size);
}

[[arx::extract]] Array<int, n> chosen(View<int, n> a) {
  return imap(a.size(), [&](Int j) {
    int total = a(j);
    for (Int d = -1; d < 2; ++d)
      total += d == 0 ? 0 : static_cast<int>(j / d) * 5;
    return total;
  });
}

int main() {
  for (Int size : {0, 3, 150})
    show("quotients", across_zero(size), positive(size),
         chosen(sample<int>(size)));
}
