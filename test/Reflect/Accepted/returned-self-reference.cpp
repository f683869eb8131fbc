// A local that is built in the place of the result keeps referring to itself.
// RUN: %compare %s

#include "kernel.hpp"

struct Tally {
  Int total = 0;
  Int other = 0;
  Vec<2> corner;
  Array<Int, dyn> bins;
  Int &count = total;
  Int &column = corner[1];
  Int &chosen;
  Int &outside;

  Tally(bool first, Int &from) : chosen(first ? total : other), outside(from) {}
};

static Tally started(Int x, Int &from) {
  Tally made(x > 0, from);
  made.count = x;
  return made;
}

static Tally passed_on(Int x, Int &from) {
  Tally made = started(x, from);
  made.column += 3;
  return made;
}

[[arx::extract]] auto through_references(Int x) {
  Int own = 5;
  Tally tally = passed_on(x, own);
  ++tally.count;
  tally.chosen += 10;
  ++tally.outside;
  return std::tuple{tally.total, tally.other, tally.corner[1], own};
}

[[arx::extract]] auto through_members(Int x) {
  Int own = 5;
  Tally tally = started(x, own);
  tally.total += 7;
  tally.corner = Vec<2>(8, 9);
  return std::tuple{tally.count, tally.column, tally.chosen};
}

int main() {
  for (const Int x : {-2, 4})
    show("tally", through_references(x), through_members(x));
}
