// What depends on the elements before it: running totals, and filtering.

#ifndef ARX_SCAN_HPP
#define ARX_SCAN_HPP

#include "contracts.hpp"
#include "reductions.hpp"

namespace arx {
namespace detail {

/// The running totals of a lane. `start` makes the first from its element.
template <class T, class Op, class Start, AnyArray A>
Array<T, dyn> scan_lane(const Op &op, const Start &start, const A &a) {
  const Int length = a.extent(0);
  Array<T, dyn> totals(length);
  T total{};
  for (Int i = 0; i < length; ++i) {
    const T x = static_cast<T>(a(i));
    total = i == 0 ? static_cast<T>(start(x)) : static_cast<T>(op(total, x));
    totals(i) = total;
  }
  return totals;
}

/// Likewise on the first axis, a whole row at a time.
template <class T, class Op, class Start, AnyArray A>
auto scan_rows(const Op &op, const Start &start, const A &a) {
  ArrayOf<T, rank_v<A>> totals(a.shape());
  if (a.extent(0) > 0)
    totals(0) = map(start, cast<T>(a(0)));
  for (Int i = 1; i < a.extent(0); ++i)
    totals(i) = map(op, totals(i - 1), cast<T>(a(i)));
  return totals;
}

template <class T, class Op, class Start, AnyArray A>
ArrayOf<T, rank_v<A>> scan_axis(const Op &op, const Start &start, const A &a,
                                Axis on) {
  const Int axis = position_of(on, a.rank(), "the axis of 'scan'");
  if constexpr (rank_v<A> == 1) {
    return scan_lane<T>(op, start, a);
  } else {
    if constexpr (rank_v<A> != any_rank)
      if (primitive::known(axis == 0))
        return scan_rows<T>(op, start, a);
    const auto lanes =
        stack(remove_axis(a.shape(), axis), Vec<1>(a.extent(axis)),
              [&](const auto &others) {
                return scan_lane<T>(op, start, lane(a, axis, others));
              });
    return imap(a.shape(), [&](const auto &index) {
      return lanes.element(join_all(remove_axis(index, axis), index[axis]));
    });
  }
}

template <class Op, class T>
using total_t = std::remove_cvref_t<std::invoke_result_t<const Op &, T, T>>;

template <class A>
concept Truths = std::is_same_v<element_t<A>, bool>;

/// The positions of `a` on an axis at which `keep(i)` holds.
template <AnyArray A, class Keep>
auto keep_where(const A &a, Int axis, const Keep &keep) {
  const Int length = a.extent(axis);
  Array<Int, dyn> kept(length);
  Int count = 0;
  for (Int i = 0; i < length; ++i) {
    invariant(0 <= count && count <= i);
    kept(count) = i;
    count += keep(i) ? 1 : 0;
  }
  // The clamp changes nothing, but shows the prover that each element of the
  // result is one of `a`, with all that is known of those.
  return imap(set_axis(a.shape(), axis, count), [&](const auto &index) {
    return a.element(change_axis(index, axis, [&](Int i) {
      return std::clamp<Int>(kept(i), 0, length - 1);
    }));
  });
}

} // namespace detail

/// The running totals of `op`, strictly from left to right, on the last axis
/// unless another is named. Each includes the element at its own position.
template <class Op, detail::HasAxes A>
auto scan(const Op &op, const A &a, detail::Axis on = along(-1)) {
  using T = detail::total_t<Op, detail::number_t<A>>;
  return detail::scan_axis<T>(op, [](T x) { return x; }, a, on);
}

/// Likewise, starting from `op(initial, first element)`.
template <class Op, Scalar N, detail::HasAxes A>
auto scan(const Op &op, const N &initial, const A &a,
          detail::Axis on = along(-1)) {
  using Element = detail::number_t<A>;
  using T = detail::total_t<
      Op, std::conditional_t<std::is_floating_point_v<Element>, Element,
                             std::common_type_t<Element, N>>>;
  return detail::scan_axis<T>(
      op, [&](T x) { return op(static_cast<T>(initial), x); }, a, on);
}

/// The `a(i)` for which `keep(a(i))` holds, in order: elements at rank 1, and
/// sub-arrays above it. The prover knows that there are at most as many.
template <class Keep, detail::HasAxes A>
  requires(!detail::Operand<Keep>)
auto filter(const Keep &keep, const A &a) {
  const Int axis = position_of(along(0), a.rank(), "the axis of 'filter'");
  return detail::keep_where(a, axis, [&](Int i) { return keep(a(i)); });
}

template <detail::HasAxes A, class Keep>
  requires(!detail::Operand<Keep>)
auto filter(const A &a, const Keep &keep) {
  return arx::filter(keep, a);
}

/// The positions on an axis at which `mask` holds.
template <detail::ArrayOfRank<1> Mask, detail::HasAxes A>
  requires detail::Truths<Mask>
auto filter(const Mask &mask, const A &a, detail::Axis on = along(0)) {
  const Int axis = position_of(on, a.rank(), "the axis of 'filter'");
  detail::primitive::agree(mask.shape(), Vec<1>(a.extent(axis)),
                           "the mask and the axis that it selects from");
  return detail::keep_where(a, axis,
                            [&](Int i) { return mask.element(Vec<1>(i)); });
}

template <detail::HasAxes A, detail::ArrayOfRank<1> Mask>
  requires(detail::Truths<Mask> && !detail::Truths<A>)
auto filter(const A &a, const Mask &mask, detail::Axis on = along(0)) {
  return arx::filter(mask, a, on);
}

} // namespace arx

#endif
