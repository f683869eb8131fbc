// A size name ends with the statement that binds it, and a choice between
// braced lists is refused at each rank.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::extract]] Int after_branch(bool makes) {
  if (makes)
    [[maybe_unused]] const Array<int, k> first(3);
  const Array<int, k> second(2);
  return second.size();
}
[[arx::extract]] Int after_loop(View<Nat, n> a) {
  Int last = 0;
  for (const Is<k> x : a)
    last = x;
  const Array<int, k> second(2);
  return last + second.size();
}

[[arx::extract]] Array<int, dyn> row(bool wide) {
  const std::initializer_list<int> two = {1, 2}, one = {3};
  return Array<int, dyn>(wide ? two : one); // expected-error {{a choice between braced lists}}
}
[[arx::extract]] Array<int, dyn, dyn> rows(bool wide) {
  const std::initializer_list<std::initializer_list<int>> across = {{1, 2}}, down = {{3}, {4}};
  return Array<int, dyn, dyn>(wide ? across : down); // expected-error {{a choice between braced lists}}
}
