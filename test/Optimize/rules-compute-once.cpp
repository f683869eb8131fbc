// A rule does not compute again a value that may round or associate in two
// ways, where the first copy stays and a decision depends on it.
// RUN: %compare-all %s -fplugin-arg-arrextract-report 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

[[arx::rewrite]] Rule in_one_step(Int (*f)(Int), Int (*g)(Int),
                                  View<Int, n> a) {
  expects(a.size() > 1);
  return rule(map(f, map(g, a)), map([&](Int x) { return f(g(x)); }, a));
}

auto sign_of_rows(View<float, dyn, 3> a) {
  return [a](Int i) { return Int{0 <= i && i < a.extent(0) && sum(a(i)) > 0}; };
}

constexpr auto mark = [](Int x) { return x == 0 ? Int{0} : Int{2}; };

// CHECK: rule 'in_one_step' did not fire, since it would compute again
[[arx::extract]] Int also_counted(View<float, n, 3> a) {
  expects(a.extent(0) > 5);
  const auto positive = map(sign_of_rows(a), iota(a.extent(0)));
  const auto marks = map(mark, positive);
  Array<Int, dyn> chosen(sum(positive != 0));
  Int at = 0;
  for (Int i = 0; i < a.extent(0); ++i)
    if (marks(i) != 0)
      chosen(at++) = i + 1;
  return sum(chosen == 0);
}

// CHECK: rule 'in_one_step' fired
[[arx::extract]] Int only_use(View<float, n, 3> a) {
  expects(a.extent(0) > 5);
  const auto positive = map(sign_of_rows(a), iota(a.extent(0)));
  return sum(map(mark, positive));
}

int main() {
  const Array<float, 3> row{4e7F, 1, -4e7F};
  for (Int turn = 0; turn < 3; ++turn) {
    const Array<float, dyn, 3> a =
        imap(67, 3, [&](Int, Int j) { return row((j + turn) % 3); });
    show("left", also_counted(a));
  }
  show("only", only_use(sample(9, 3)));
}
