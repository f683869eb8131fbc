// A rule is not used for an instance that shares less, or more, than the proved
// one by way of a temporary array or a pointer to a function.
// RUN: %compare %s > %t
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

template <class A> constexpr bool is_view = std::is_same_v<A, View<Int, dyn>>;

Int read_after_store(View<Int, 1> seen, Ref<Int, 1> changed) {
  changed(0) = 2;
  return seen(0);
}
template <class A> Int through_temporary(const A &) {
  Array<Int, dyn> own{1};
  return read_after_store(A(own), own);
}
[[arx::rewrite]] Rule sees_store(View<Int, dyn> a) {
  return rule(through_temporary(a), Int{2});
}

Int one(Int) { return 1; }
Int two(Int) { return 2; }
template <class A> Int redirected(const A &) {
  using Pointer = Int (*)(Int);
  Pointer own = one;
  std::conditional_t<is_view<A>, Pointer, Pointer &> other = own;
  other = two;
  return own(0);
}
[[arx::rewrite]] Rule apart(View<Int, dyn> a) {
  return rule(redirected(a), Int{1});
}

[[arx::extract]] auto borrowed(View<Int, dyn> a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'sees_store' fired
  const Int seen = through_temporary(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'apart' fired
  const Int kept = redirected(a);
  return std::tuple{seen, kept};
}

[[arx::extract]] auto owned(const Array<Int, dyn> &a) {
  return std::tuple{through_temporary(a), redirected(a)};
}

int main() { show("kinds", borrowed(sample<Int>(2)), owned(sample<Int>(2))); }
