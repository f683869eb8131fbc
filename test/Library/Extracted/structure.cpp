// The structural functions give the same with the plugin, at fixed and any
// rank.
// The second proof cannot follow an index through a reshape of any rank.
// RUN: %compare %s --no-reprove > %t

#include "../Inputs/ranks.hpp"

using namespace arx;
using namespace harness;
using std::tuple;

template <class A> [[arx::extract]] auto orders(A a, Int k) {
  return tuple(transpose(a), reverse(a), rotate(k, a), ravel(a),
               reshape(reverse(a.shape()), a));
}

template <class A> [[arx::extract]] auto on_axis(A a, Int k, Int axis) {
  expects(0 <= axis && axis < a.rank());
  return tuple(reverse(a, along(axis)), rotate(k, a, along(axis)),
               concat(a, 2 * a, along(axis)), concat(7, a, along(axis)));
}

template <class A> [[arx::extract]] auto cuts(A a, Int k) {
  expects(a.rank() > 0 && 0 <= k && k <= a.extent(0));
  return tuple(take(k, a), drop(k, a), take_last(k, a), drop_last(k, a),
               take(a.shape() / 2, a), drop(Vec(k), a));
}

template <class A> [[arx::extract]] auto made(A a) {
  return tuple(full(a.shape(), 2.5), zeros<int>(a.shape()), ones({2, a.rank()}),
               iota<float>(a.rank()));
}

template <class A> [[arx::extract]] auto of_shape(A a) {
  expects(a.rank() > 0);
  const auto v = a.shape();
  return tuple(take(1, v), drop(1, v), take_last<1>(v), drop_last<1>(v),
               concat(7, take<1>(v)), reverse(v), rotate(-1, v), sum(v),
               min(v, 2));
}

int main() {
  at_each_rank(0, [](auto a) {
    for (const Int k : {Int{2}, Int{-7}, INT64_MIN})
      show("orders", orders(a, k));
    show("made", made(a));
  });
  at_each_rank(1, [](auto a) {
    for (Int axis = 0; axis < a.rank(); ++axis)
      show("on_axis", on_axis(a, 1, axis));
    show("cuts", cuts(a, a.extent(0) / 2), cuts(a, a.extent(0)));
    show("of_shape", of_shape(a));
  });
}
