// APL's functions give the same with the plugin, at fixed and any rank.
// RUN: %compare %s > %t

#include "../Inputs/ranks.hpp"

#include <arx/apl.hpp>

using namespace arx;
using namespace arx::apl;
using namespace harness;
using std::tuple;

template <class A> [[arx::extract]] auto cuts(A a, Int k) {
  return tuple(take(k, a), drop(k, a), take(-2, a, along(-1)),
               drop(-1, shape(a)), tally(a));
}

template <class A> [[arx::extract]] auto corners(A a, Int k) {
  expects(a.rank() >= 2);
  return tuple(take(Vec(k, -k), a), drop(Vec(-k, k), a));
}

template <class A> [[arx::extract]] auto orders(A a, Int k) {
  return tuple(reshape(Vec(2, 7), a), reverse_first(a), rotate_first(k, a),
               iota(take_last(min(a.rank(), 2), shape(a))));
}

template <class A> [[arx::extract]] auto lanes(A a) {
  expects(a.rank() > 0);
  return rotate(reduce(plus, a), a);
}

template <class A> [[arx::extract]] auto swapped(A a) {
  expects(a.rank() == 2);
  return transpose(Vec(1, 2, 0),
                   stack(Vec(2), a.shape(), [&](auto i) { return a + i[0]; }));
}

template <class A> [[arx::extract]] auto joins(A a) {
  return tuple(catenate(a, a), catenate_first(0, a),
               catenate(a, reduce(plus, a)));
}

template <class A> [[arx::extract]] auto repeats(A a, Int k) {
  const auto counts = iota(tally(a)) % 4 - 1;
  return tuple(replicate(k, a), replicate_first(counts, a),
               indices(ravel(a) > 0));
}

template <class A> [[arx::extract]] auto searches(A a) {
  return tuple(index_of(ravel(a % 5), a % 7), member(a, iota(50)),
               match(a, reverse(a)), match(a, ravel(a)));
}

template <class A> [[arx::extract]] auto rows(A a) {
  expects(a.rank() > 0);
  return tuple(index_of(a, reverse_first(a)),
               compress_first(iota(tally(a)) % 2, a));
}

int main() {
  at_each_rank<int>(0, [](auto a) {
    for (const Int k : {-4, 0, 3}) {
      show("cuts", cuts(a, k));
      show("orders", orders(a, k));
      show("repeats", repeats(a, k));
      if (a.rank() >= 2)
        show("corners", corners(a, k));
    }
    show("joins", joins(a));
    show("searches", searches(a));
    if (a.rank() > 0)
      show("lanes and rows", lanes(a), rows(a));
    if (a.rank() == 2)
      show("swapped", swapped(a));
  });
}
