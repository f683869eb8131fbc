// APL's structural functions: shape, reshape, rotate, transpose and catenate.

#ifndef ARX_APL_STRUCTURE_HPP
#define ARX_APL_STRUCTURE_HPP

#include "../create.hpp"
#include "../structure.hpp"
#include "operands.hpp"

namespace arx {
namespace detail {

template <Int R, AnyArray A> auto cycled(const Vec<R> &shape, const A &a) {
  const Int size = a.size();
  const bool fits = primitive::known(product(shape) == size);
  return imap(shape, [&](const Vec<R> &index) -> number_t<A> {
    const Int position = primitive::ravel(index, shape);
    if (!fits && size == 0)
      return 0;
    return a.element(
        primitive::unravel(fits ? position : position % size, a.shape()));
  });
}

/// Rotates each lane on an axis by its own count.
template <AnyArray Counts, AnyArray A>
auto rotated_each(const Counts &counts, const A &a, Int axis) {
  if (!primitive::known(counts.rank() == 0))
    primitive::agree(counts.shape(), remove_axis(a.shape(), axis),
                     "the counts of 'rotate' and the array's other axes");
  const Int length = a.extent(axis);
  return imap(a.shape(), [&](const auto &index) {
    const Int shift =
        reduce_rotation(operand_at(counts, remove_axis(index, axis)), length);
    return a.element(change_axis(
        index, axis, [&](Int i) { return wrap_once(i + shift, length); }));
  });
}

/// The inverse of `order`, if that is a permutation. The search is unrolled so
/// that the prover needs no induction.
template <Int R> Vec<R> inverse_of(const Vec<R> &order) {
  return primitive::build<R>(order.size(), [&](Int axis) {
    return [&]<Int... K>(std::integer_sequence<Int, K...>) {
      return (Int{0} + ... + (K < order.size() && order[K] == axis ? K : 0));
    }(std::make_integer_sequence<Int, R == any_rank ? max_rank : R>());
  });
}

/// An operand of catenation, brought to the rank of the result: it gains the
/// joined axis if it lacks one axis, and a scalar takes the other's shape too.
template <Int R, AnyArray A, Int S>
auto as_joined(const A &a, const Vec<S> &other, Int rank, Int axis) {
  const Vec<rank_v<A>> own = a.shape();
  const bool whole = own.size() == rank;
  primitive::need(Fault::shape, own.size() == 0 || own.size() >= rank - 1,
                  "the rank of an operand of 'catenate'",
                  "0 or within 1 of the other's", own, other);
  const auto shape = primitive::build<R>(rank, [&](Int k) -> Int {
    if (whole)
      return own[k];
    if (k == axis)
      return 1;
    return own.size() == 0 ? other[k] : own[k < axis ? k : k - 1];
  });
  return imap(shape, [&](const Vec<R> &index) {
    return a.element(primitive::build<rank_v<A>>(own.size(), [&](Int k) {
      return index[whole || k < axis ? k : k + 1];
    }));
  });
}

template <AnyArray A, AnyArray B>
auto catenated(const A &a, const B &b, Axis on) {
  constexpr Int r = rank_v<A>;
  constexpr Int s = rank_v<B>;
  constexpr Int result =
      r == any_rank || s == any_rank ? any_rank : std::max({r, s, Int{1}});
  const Int rank = std::max<Int>(std::max(a.rank(), b.rank()), 1);
  const Int axis = position_of(on, rank, "the axis of 'catenate'");
  return joined(as_joined<result>(a, b.shape(), rank, axis),
                as_joined<result>(b, a.shape(), rank, axis), axis);
}

} // namespace detail

namespace apl {

using arx::along;
using arx::iota;
using arx::ravel;
using arx::reverse;
using arx::rotate;
using arx::transpose;

/// `⍴x`
template <detail::Operand T> auto shape(const T &x) {
  return detail::operand_shape(x);
}

/// `≢x`: the first extent, or 1 for a scalar.
template <detail::Operand T> Int tally(const T &x) {
  return detail::extent_or_one(detail::operand_shape(x), 0);
}

/// `,x`
template <detail::Operand T>
  requires(!AnyArray<T>)
auto ravel(const T &x) {
  return arx::ravel(detail::as_array(x));
}

/// `shape⍴a`: the elements of `a` over and over, or zeros if it has none.
template <class Shape, class A>
  requires detail::Reshapable<Shape, A> && detail::Outranks<A>
auto reshape(const Shape &extents, const A &a) {
  return detail::cycled(detail::as_vec(extents), a);
}

template <class... A>
  requires detail::list_and_operand<A...>
auto reshape(const A &...shape_and_x) {
  return detail::cycled(detail::as_vec(detail::nth<0>(shape_and_x...)),
                        detail::as_array(detail::nth<1>(shape_and_x...)));
}

/// `⍳shape`: each index of a shape, along a new last axis. As in APL, an index
/// of one axis is a number, and adds none.
template <Int R> auto iota(const Vec<R> &extents) {
  constexpr Int result = R == 1 ? 1 : detail::rank_sum(R, 1);
  const Int rank = extents.size();
  const auto whole =
      detail::primitive::build<result>(rank == 1 ? 1 : rank + 1, [&](Int k) {
        return k < rank ? extents[k] : rank;
      });
  return imap(whole, [&](const Vec<result> &index) {
    return index[rank == 1 ? 0 : index[rank]];
  });
}

/// `⌽x` and `count⌽x` leave a number as it is.
template <Scalar T> T reverse(T x) { return x; }
template <Index Count, Scalar T> T rotate(Count /*count*/, T x) { return x; }

/// `counts⌽a`, with a count for each lane on the axis.
template <AnyArray Counts, detail::HasAxes A>
  requires std::integral<detail::number_t<Counts>>
auto rotate(const Counts &counts, const A &a, detail::Axis on = along(-1)) {
  return detail::rotated_each(
      counts, a, position_of(on, a.rank(), "the axis of 'rotate'"));
}

/// `⊖x`
template <detail::Operand T> auto reverse_first(const T &x) {
  if constexpr (AnyArray<T>)
    return detail::reversed(x, 0);
  else
    return apl::reverse(x);
}

/// `count⊖x`
template <class Count, detail::Operand T>
auto rotate_first(const Count &count, const T &x) {
  if constexpr (AnyArray<Count>)
    return apl::rotate(count, x, along(0));
  else if constexpr (AnyArray<T>)
    return detail::rotated(static_cast<Int>(count), x, 0);
  else
    return apl::rotate(count, x);
}

/// `⍉x` leaves a number or a vector as it is.
template <detail::Operand T>
  requires(!AnyArray<T>)
T transpose(const T &x) {
  return x;
}

/// `order⍉a`: axis `k` of `a` becomes axis `order[k]` of the result.
template <detail::IntegerList Order, AnyArray A>
auto transpose(const Order &list, const A &a) {
  namespace primitive = detail::primitive;
  const auto order = detail::as_vec(list);
  constexpr Int rank =
      detail::common_rank(detail::axes_in<decltype(order)>, rank_v<A>);
  const auto inverse = detail::inverse_of(order);
  primitive::need(
      detail::Fault::shape,
      order.size() == a.rank() && primitive::every(order.size(),
                                                   [&](Int k) {
                                                     const Int to = order[k];
                                                     return 0 <= to &&
                                                            to < a.rank() &&
                                                            inverse[to] == k;
                                                   }),
      "the order in 'transpose'", "a permutation of the axes", order, a.rank());
  const auto extents = primitive::build<rank>(
      order.size(), [&](Int k) { return a.extent(inverse[k]); });
  return imap(extents, [&](const Vec<rank> &index) {
    return a.element(primitive::build<rank>(
        order.size(), [&](Int k) { return index[order[k]]; }));
  });
}

/// `x,y`. One operand may lack the joined axis, or be a scalar.
template <detail::Operand X, detail::Operand Y>
auto catenate(const X &x, const Y &y, detail::Axis on = along(-1)) {
  if constexpr (detail::IndexPart<X> && detail::IndexPart<Y> &&
                (Vector<X> || Vector<Y>)) {
    position_of(on, 1, "the axis of 'catenate'");
    return arx::concat(x, y);
  } else {
    return detail::catenated(detail::as_array(x), detail::as_array(y), on);
  }
}

/// `x⍪y`
template <detail::Operand X, detail::Operand Y>
auto catenate_first(const X &x, const Y &y) {
  return apl::catenate(x, y, along(0));
}

} // namespace apl
} // namespace arx

#endif
