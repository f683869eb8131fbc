// A rule is not used for an instance that reaches another base of an object.
// RUN: %compare %s > %t
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

using Borrowed = View<Int, dyn>;
using Owned = Array<Int, dyn>;

template <class... F> struct Overloaded : F... {
  using F::operator()...;
};
constexpr Overloaded weight{[](const Borrowed &) { return Int{1}; },
                            [](const Owned &) { return Int{2}; }};
template <class A> Int by_overload(const A &a) { return weight(a); }
[[arx::rewrite]] Rule first_lambda(Borrowed a) {
  return rule(by_overload(a), Int{1});
}

struct Cell {
  Int value;
};
struct Left : Cell {};
struct Right : Cell {};
struct Both : Left, Right {};
template <class A> Int by_member(const A &) {
  using Side = std::conditional_t<std::is_same_v<A, Borrowed>, Left, Right>;
  Both both{{{1}}, {{2}}};
  return both.Side::value;
}
[[arx::rewrite]] Rule left_cell(Borrowed a) {
  return rule(by_member(a), Int{1});
}

struct Kinds : Borrowed, Owned {};
template <class A> Int by_reference(const A &a) {
  const Kinds kinds{Borrowed(a), Owned(7)};
  const A &part = kinds;
  return part.size();
}
[[arx::rewrite]] Rule borrowed_part(Borrowed a) {
  return rule(by_reference(a), a.size());
}

template <class A> Int same_base(const A &) {
  Both both{{{1}}, {{2}}};
  return both.Right::value;
}
[[arx::rewrite]] Rule right_cell(Borrowed a) {
  return rule(same_base(a), Int{2});
}

[[arx::extract]] auto borrowed(Borrowed a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'first_lambda' fired
  const Int chosen = by_overload(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'left_cell' fired
  const Int member = by_member(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'borrowed_part' fired
  return std::tuple{chosen, member, by_reference(a)};
}

[[arx::extract]] auto owned(const Owned &a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'right_cell' fired
  const Int alike = same_base(a);
  return std::tuple{alike, by_overload(a), by_member(a), by_reference(a)};
}

int main() { show("bases", borrowed(sample<Int>(2)), owned(sample<Int>(2))); }
