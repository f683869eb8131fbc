// A value that may round or associate in two ways is computed once if a
// decision depends on it. Each kernel gives the same whichever way it goes.
// RUN: %compare-all %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t
// RUN: %compare %s -ffast-math > %t

#include "kernel.hpp"

/// Counts, makes room, fills, and returns the room that is left over.
template <class A> Int unfilled(const A &score) {
  Array<Int, dyn> chosen(sum(score > 0));
  Int at = 0;
  for (Int i = 0; i < score.size(); ++i)
    if (score(i) > 0)
      chosen(at++) = i + 1;
  return sum(chosen == 0);
}

// CHECK: stored 'dots': a decision depends on how its elements round
[[arx::extract]] Int by_sum(View<float, n, 3> a, View<float, 3> w) {
  const auto dots = imap(a.extent(0), [&](Int i) { return sum(a(i) * w); });
  return unfilled(dots);
}

// CHECK: stored 'fused': a decision depends on how its elements round
[[arx::extract]] Int by_product(View<float, n, 3> a) {
  const auto fused =
      imap(a.extent(0), [&](Int i) { return (a(i, 0) * a(i, 1)) + a(i, 2); });
  return unfilled(fused);
}

// CHECK: stored 'folded': a decision depends on how its elements round
[[arx::extract]] Int by_wrong_operator(View<int, n, 3> a) {
  const auto folded = imap(a.extent(0), [&](Int i) {
    return reduce([](int x, int y) { return x - y; }, 0, a(i));
  });
  return unfilled(folded);
}

// CHECK-NOT: stored 'data'
[[arx::extract]] Array<float, n> only_data(View<float, n, 3> a) {
  const auto data = sum(a, along(1));
  return data + reverse(data);
}

[[arx::extract]] float hoisted(View<float, n> a, View<float, m> table, float x,
                               float y) {
  return sum(a.size(), [&](Int i) {
    const auto at = static_cast<Int>((x * y) + 1.25F);
    check(0 <= at && at < table.size());
    return a(i) * table(at);
  });
}

int main() {
  const Array<float, 3> ones{1, 1, 1};
  for (Int turn = 0; turn < 3; ++turn) {
    const Array<float, 3> row{4e7F, 1, -4e7F};
    const Array<float, dyn, 3> a =
        imap(67, 3, [&](Int, Int j) { return row((j + turn) % 3); });
    show("left", by_sum(a, ones), by_product(a),
         by_wrong_operator(sample<int>(67, 3)));
  }
  show("data", only_data(sample(19, 3)));
  show("hoisted", hoisted(sample(9), sample(8), 1.5F, 3));
}
