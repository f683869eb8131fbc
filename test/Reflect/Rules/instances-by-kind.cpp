// A rule is not used for an instance to which the kind of an array gives other
// sharing, another constant, or another function to call back.
// RUN: %compare %s > %t
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

#include <arx/apl.hpp>

template <class A> constexpr bool is_view = std::is_same_v<A, View<Int, dyn>>;

template <class A> Int snapshot(const A &) {
  Array<Int, dyn> own{1};
  const A before = own;
  own(0) = 2;
  return before.element(Vec<1>(0));
}
[[arx::rewrite]] Rule sees_store(View<Int, dyn> a) {
  return rule(snapshot(a), Int{2});
}

template <class A> Int aliased(const A &) {
  Int own = 1;
  std::conditional_t<is_view<A>, Int, Int &> other = own;
  other += 1;
  return own;
}
[[arx::rewrite]] Rule apart(View<Int, dyn> a) {
  return rule(aliased(a), Int{1});
}

template <double X> struct Scale {
  static double get() { return X; }
};
template <class A> double scale_of(const A &) {
  return Scale<(is_view<A> ? 1.0 : 2.0)>::get();
}
[[arx::rewrite]] Rule unit(View<Int, dyn> a) { return rule(scale_of(a), 1.0); }

[[arx::extract]] auto borrowed(View<Int, dyn> a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'sees_store' fired
  const Int seen = snapshot(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'apart' fired
  const Int kept = aliased(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'unit' fired
  return std::tuple{seen, kept, scale_of(a)};
}

[[arx::extract]] auto owned(const Array<Int, dyn> &a) {
  return std::tuple{snapshot(a), aliased(a), scale_of(a)};
}

constexpr auto generic = []<class A>(const A &) { return is_view<A> ? 1 : 2; };
[[arx::rewrite]] Rule generic_ones(View<Int, m, n> a) {
  return rule(apl::at_rank<1>(generic, a), ones<int>(a.extent(0)));
}

struct Overloaded {
  int operator()(View<Int, dyn>) const { return 1; }
  int operator()(Ref<Int, dyn>) const { return 2; }
};
constexpr Overloaded overloaded;
[[arx::rewrite]] Rule overloaded_ones(View<Int, m, n> a) {
  return rule(apl::at_rank<1>(overloaded, a), ones<int>(a.extent(0)));
}

[[arx::extract]] auto rows(Array<Int, dyn, dyn> own) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'generic_ones' fired
  const Int first = sum(apl::at_rank<1>(generic, own));
  // CHECK: [[@LINE+1]]:{{.*}} rule 'overloaded_ones' fired
  const Int second = sum(apl::at_rank<1>(overloaded, own));
  const Ref<Int, dyn, dyn> r = own;
  return std::tuple{first, second, sum(apl::at_rank<1>(generic, r)),
                    sum(apl::at_rank<1>(overloaded, r))};
}

int main() {
  show("kinds", borrowed(sample<Int>(2)), owned(sample<Int>(2)));
  show("rows", rows(sample<Int>(2, 3)));
}
