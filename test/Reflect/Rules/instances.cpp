// A rule is used only for instances of a template that do what the proved one
// does.
// RUN: %compare-all %s > %t
// RUN: %arx -fsyntax-only -fplugin-arg-arrextract-report %s 2>&1 | grep "remark: rule" | sort -t: -k2n | FileCheck %s --implicit-check-not=remark

#include "kernel.hpp"

// An unsigned element meets an `Int` as an `Int`, but an `int` as unsigned.
[[arx::rewrite]] Rule all_above(View<unsigned, n> a, Int least) {
  expects(least < 0);
  return rule(a > least, imap(a.size(), [](Int) { return true; }));
}

[[arx::extract]] auto compared(View<unsigned, n> a) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'all_above' fired
  const Int wide = sum(a > Int{-2});
  return std::pair{wide, sum(a > -2)};
}

template <class A> Int length_unless_owned(const A &a) {
  if constexpr (std::is_same_v<A, View<Int, dyn>> ||
                std::is_same_v<A, View<Int, n>>)
    return a.size();
  else
    return -1;
}
[[arx::rewrite]] Rule just_length(View<Int, n> a) {
  return rule(length_unless_owned(a), a.size());
}

template <class A> Int length_twice(const A &a) { return a.size() + a.size(); }
[[arx::rewrite]] Rule doubled(View<Int, n> a) {
  return rule(length_twice(a), 2 * a.size());
}

[[arx::extract]] auto kinds(View<Int, n> a) {
  const Array<Int, n> own = a;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'just_length' fired
  const Int borrowed = length_unless_owned(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'doubled' fired
  const Int alike = length_twice(own);
  return std::tuple{borrowed, alike, length_unless_owned(own)};
}

template <class F> int on_narrow(F f, short x) { return f(x); }
[[arx::rewrite]] Rule widened(int (*f)(int), short x) {
  return rule(on_narrow(f, x), f(int{x}));
}
[[arx::rewrite]] Rule wide_map(double (*f)(double), View<float, n> a) {
  return rule(map(f, a), imap(a.size(), [&](Int i) { return f(a(i)); }));
}

[[arx::extract]] auto generic(short x, View<float, n> a) {
  const auto width = [](auto y) { return int{sizeof(y)}; };
  const auto real_width = [](auto y) { return double{sizeof(y)}; };
  return std::tuple{width(1), on_narrow(width, x), real_width(1.0),
                    map(real_width, a)};
}

inline Int axes_of(Vec<dyn> v) { return v.size(); }
[[arx::rewrite]] Rule of_pair(Vec<2> v) { return rule(axes_of(v), Int{2}); }

inline Int rank_of(View<Int, dyns> a) { return a.rank(); }
template <class A> [[arx::rewrite]] Rule of_row(A a) {
  return rule(rank_of(a), Int{1});
}
template Rule of_row(View<Int, dyn>);

[[arx::extract]] auto ranks(View<Int, n> row, View<Int, m, k> table) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'of_pair' fired
  const Int pair = axes_of(table.shape());
  // CHECK: [[@LINE+1]]:{{.*}} rule 'of_row' fired
  const Int one = rank_of(row);
  return std::tuple{pair, axes_of(row.shape()), one, rank_of(table)};
}

template <class A> Int size_of_new(const A &) { return A().size(); }
[[arx::rewrite]] Rule new_is_empty(const Array<Int, dyn> &a) {
  return rule(size_of_new(a), Int{0});
}
template <class A> Int least_of(const A &) { return A::least_shape()[0]; }
[[arx::rewrite]] Rule least_is_zero(View<Int, dyn> a) {
  return rule(least_of(a), Int{0});
}

[[arx::extract]] auto extents(const Array<Int, dyn> &any) {
  const Array<Int, 3> fixed;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'new_is_empty' fired
  const Int none = size_of_new(any);
  return std::tuple{none, size_of_new(fixed), least_of(fixed)};
}

template <class F> Int drift(F f, Int x) {
  F own = f;
  const Int first = own(x);
  return own(x) - first;
}
[[arx::rewrite]] Rule no_drift(Int (*f)(Int), Int x) {
  return rule(drift(f, x), Int{0});
}

struct Ticket {
  mutable Int next;
};

[[arx::extract]] auto stateful(Int x) {
  // CHECK: [[@LINE+1]]:{{.*}} rule 'no_drift' fired
  const Int steady = drift([x](Int y) { return x ^ y; }, x);
  return std::tuple{steady, drift([x](Int) mutable { return ++x; }, x),
                    drift([t = Ticket{x}](Int) { return ++t.next; }, x)};
}

// What a template calls may differ though no name in it does.
template <class A>
constexpr bool is_view =
    std::is_same_v<A, View<Int, dyn>> || std::is_same_v<A, View<Int, n>>;

constexpr auto weight = []<class A>(const A &) { return is_view<A> ? 1 : 2; };
template <class A> Int by_lambda(const A &a) { return weight(a) * a.size(); }
[[arx::rewrite]] Rule lambda_is_one(View<Int, n> a) {
  return rule(by_lambda(a), a.size());
}

struct Weight {
  Int value;
  template <class A> Weight(const A &) : value(is_view<A> ? 1 : 2) {}
};
template <class A> Int by_class(const A &a) {
  return Weight(a).value * a.size();
}
[[arx::rewrite]] Rule class_is_one(View<Int, n> a) {
  return rule(by_class(a), a.size());
}

inline Int once(Int x) { return x; }
inline Int twofold(Int x) { return 2 * x; }
template <class A> Int by_pointer(const A &a) {
  return (is_view<A> ? once : twofold)(a.size());
}
[[arx::rewrite]] Rule pointer_is_one(View<Int, n> a) {
  return rule(by_pointer(a), a.size());
}

[[arx::extract]] auto callees(View<Int, dyn> a) {
  const Array<Int, dyn> own = a;
  // CHECK: [[@LINE+1]]:{{.*}} rule 'lambda_is_one' fired
  const Int lambda = by_lambda(a);
  // CHECK: [[@LINE+1]]:{{.*}} rule 'pointer_is_one' fired
  const Int pointer = by_pointer(a);
  return std::tuple{lambda, pointer, by_lambda(own), by_class(own),
                    by_pointer(own)};
}

int main() {
  show("callees", callees(sample<Int>(3)));
  show("types", extents(sample<Int>(2)), stateful(4));
  show("ranks", ranks(sample<Int>(2), sample<Int>(2, 3)));
  for (const Int size : sizes)
    show("instances", compared(sample<unsigned>(size)),
         kinds(sample<Int>(size)), generic(3, sample(size)));
}
