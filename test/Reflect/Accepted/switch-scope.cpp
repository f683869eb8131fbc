// A jump to a `case` may pass declarations.
// RUN: %compare-all %s

#include "kernel.hpp"

struct Point {
  int x, y;
};

[[arx::extract]] Int shared(View<int, 3> a, Int which) {
  Int total = 0;
  for (Int round = 0; round < 3; ++round)
    switch (which + round) {
      int before_all;
    case 0:
      Fin<3> at;
      at = 2;
      total += a(at);
      break;
    case 1:
      Point p;
      int pair[2];
      [[fallthrough]];
    case 2:
      at = round;
      before_all = 4;
      p = {a(at), before_all};
      pair[1] = p.x * p.y;
      total += pair[1];
      break;
    default:
      pair[0] = 7;
      p.y = pair[0];
      total -= p.y;
    }
  return total;
}

int main() {
  for (Int which = -1; which < 4; ++which)
    show("shared", shared(sample<int>(3), which));
}
