// A check for undefined behaviour is made even in code whose result is not
// used, if a proof elsewhere may rest on it.
// RUN: %arx -O2 %s %link -o %t && %t | FileCheck %s

#include "Inputs/twin.hpp"
#include "harness.hpp"

[[arx::extract]] Int in_branch(View<Int, n> a, Nat x, bool c) {
  if (c)
    prove(x * 4 >= 0);
  const Int last = a.empty() ? 0 : a(a.size() - 1);
  return x * 2 < a.size() && c ? a(x) : last;
}

[[arx::extract]] Int in_unread_element(View<Int, 64> a, View<Int, 2> counts) {
  const auto bits = imap(2, [&](Int i) { return Int{1} << counts(i); });
  return a(bits(0) & 63) + a(counts(1));
}

[[arx::extract]] Int in_for(View<Int, 64> a, View<Int, n + 1> counts) {
  for (Int i = 0; i < counts.size(); ++i)
    prove((std::uint64_t{1} << counts(i)) != 0 && counts(i) != 64);
  return a(counts(0));
}

[[arx::extract]] Int in_while(View<Int, 64> a, Int count) {
  std::uint64_t rest = 1000;
  do
    rest = (rest >> count) / 2;
  while (rest > 0);
  return a(count);
}

int main() {
  const Array<Int, 64> a = iota(64);
  const Array<Int, 2> small{3, 5};
  // CHECK: small: 7 13 3 9
  harness::show("small", in_branch(a, 7, true), in_unread_element(a, small),
                in_for(a, small), in_while(a, 9));
  constexpr Int far = Int{1} << 40;
  // CHECK-COUNT-4: huge: contract_error
  harness::show_outcome("huge",
                        [&] { in_branch(a, (Int{1} << 62) + far, true); });
  harness::show_outcome("huge",
                        [&] { in_unread_element(a, Array<Int, 2>{1, far}); });
  harness::show_outcome("huge", [&] { in_for(a, Array<Int, 1>{far}); });
  harness::show_outcome("huge", [&] { in_while(a, far); });
}
