// APL's functions that select and search: take, drop, replicate and index-of.

#ifndef ARX_APL_SELECT_HPP
#define ARX_APL_SELECT_HPP

#include "../create.hpp"
#include "../scan.hpp"
#include "../structure.hpp"
#include "operands.hpp"

#include <functional>

namespace arx {
namespace detail {

/// Takes a signed count on each axis, and pads with zeros.
template <Int R, AnyArray A> auto overtaken(const Vec<R> &counts, const A &a) {
  const Vec<R> shape = a.shape();
  const auto kept = primitive::build<R>(
      shape.size(), [&](Int k) { return magnitude(counts[k]); });
  const auto first = primitive::build<R>(shape.size(), [&](Int k) {
    return counts[k] < 0 ? shape[k] - kept[k] : 0;
  });
  return imap(kept, [&](const Vec<R> &index) {
    const Vec<R> at = first + index;
    return 0 <= at && at < shape ? number_t<A>(a.element(at)) : number_t<A>(0);
  });
}

/// Drops a signed count on each axis, or all that there is.
template <Int R, AnyArray A>
auto overdropped(const Vec<R> &counts, const A &a) {
  const Vec<R> shape = a.shape();
  const Vec<R> first = clamp(counts, 0, shape);
  const Vec<R> end = shape + clamp(counts, -shape, 0);
  return imap(end - first,
              [&](const Vec<R> &index) { return a.element(first + index); });
}

template <IntegerList L, Operand T>
auto take_leading(const L &list, const T &x) {
  const auto counts = as_vec(list);
  const auto &a = with_axes<axes_in<decltype(counts)>>(x, counts.size());
  return overtaken(complete(counts, a.shape(), "the counts of 'take'"), a);
}

template <IntegerList L, Operand T>
auto drop_leading(const L &list, const T &x) {
  const auto counts = as_vec(list);
  const auto &a = with_axes<axes_in<decltype(counts)>>(x, counts.size());
  return overdropped(complete(counts, 0 * a.shape(), "the counts of 'drop'"),
                     a);
}

/// Repeats each position on an axis `count` times.
template <AnyArray A> auto repeated(Int count, const A &a, Int axis) {
  const Int times = magnitude(count);
  const Int length = a.extent(axis);
  // This throws before `times * length` can overflow.
  product(Vec(times, length));
  return imap(set_axis(a.shape(), axis, times * length),
              [&](const auto &index) -> number_t<A> {
                if (count <= 0)
                  return 0;
                return a.element(
                    change_axis(index, axis, [&](Int i) { return i / count; }));
              });
}

/// Each `i`, `counts(i)` times; -1 as often for a negative count.
template <AnyArray Counts>
Array<Int, dyn> repeated_indices(const Counts &counts) {
  const auto count_at = [&](Int i) {
    return static_cast<Int>(counts.element(Vec<1>(i)));
  };
  const Int total = std::max<Int>(
      arx::sum(counts.extent(0), [&](Int i) { return magnitude(count_at(i)); }),
      0);
  Array<Int, dyn> indices(total);
  Int next = 0;
  for (Int i = 0; i < counts.extent(0); ++i) {
    const Int end = std::min(next + magnitude(count_at(i)), total);
    for (Int j = std::max<Int>(next, 0); j < end; ++j)
      indices(j) = count_at(i) < 0 ? -1 : i;
    next = end;
  }
  return indices;
}

/// Repeats each position on an axis by its own count. One position extends.
template <AnyArray Counts, AnyArray A>
auto repeated_each(const Counts &counts, const A &a, Int axis) {
  const Int length = a.extent(axis);
  primitive::need(Fault::shape,
                  counts.rank() == 1 &&
                      (counts.extent(0) == length || length == 1),
                  "the shape of the counts of 'replicate'",
                  "the length of the axis", counts.shape(), length);
  const Array<Int, dyn> sources = repeated_indices(counts);
  return imap(set_axis(a.shape(), axis, sources.extent(0)),
              [&](const auto &index) -> number_t<A> {
                const Int source =
                    std::min<Int>(sources(index[axis]), length - 1);
                if (source < 0)
                  return 0;
                return a.element(set_axis(index, axis, source));
              });
}

template <AnyArray A, AnyArray B>
auto first_matches(const A &among, const B &sought) {
  constexpr Int r = rank_v<A>;
  constexpr Int s = rank_v<B>;
  const Int count = among.extent(0);
  const auto cell = remove_axis(among.shape(), 0);
  const Int outer = sought.rank() - cell.size();
  primitive::need(Fault::shape,
                  outer >= 0 && take_last(cell.size(), sought.shape()) == cell,
                  "the shape of what 'index_of' seeks",
                  "that of the cells searched, at its end", sought.shape(),
                  cell);
  const auto frame =
      primitive::slice<(r == any_rank || s == any_rank ? any_rank : s - r + 1)>(
          sought.shape(), 0, outer);
  return imap(frame, [&](const auto &at) {
    const Int first = arx::reduce(
        [](Int i, Int j) { return std::min(i, j); }, count, count,
        [&](Int i) {
          return arx::all(imap(cell,
                               [&](const auto &inner) {
                                 return std::equal_to<promoted_t<A, B>>()(
                                     among.element(join_all(i, inner)),
                                     sought.element(join_all(at, inner)));
                               }))
                     ? i
                     : count;
        });
    // Spelling out the range spares the prover an induction.
    return std::max<Int>(std::min(first, count), 0);
  });
}

} // namespace detail

namespace apl {

/// `count↑a`: from the end if the count is negative, and padded with zeros if
/// it is over the length.
template <class Count, class A>
  requires detail::Cuttable<Count, A> && detail::Outranks<A>
auto take(const Count &count, const A &x, detail::Axis on = along(0)) {
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'take'");
  return detail::overtaken(
      detail::set_axis(a.shape(), axis, static_cast<Int>(count)), a);
}

/// `count↓a`: from the end if the count is negative.
template <class Count, class A>
  requires detail::Cuttable<Count, A> && detail::Outranks<A>
auto drop(const Count &count, const A &x, detail::Axis on = along(0)) {
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'drop'");
  return detail::overdropped(
      detail::set_axis(0 * a.shape(), axis, static_cast<Int>(count)), a);
}

// With a count for each leading axis. A scalar has as many axes as are needed.
#define ARX_LEADING(name)                                                      \
  template <class Counts, class A>                                             \
    requires detail::Countable<A, Counts> && detail::Outranks<A>               \
  auto name(const Counts &counts, const A &a) {                                \
    return detail::name##_leading(counts, a);                                  \
  }                                                                            \
  template <class... A>                                                        \
    requires detail::list_and_operand<A...>                                    \
  auto name(const A &...counts_and_x) {                                        \
    return detail::name##_leading(counts_and_x...);                            \
  }
ARX_LEADING(take)
ARX_LEADING(drop)
#undef ARX_LEADING

/// Of a vector, the result is a vector, and so can be a shape.
template <class Count, Int R>
  requires Index<Count> && detail::Outranks<Count>
constexpr Vec<dyn> take(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  const Int kept = detail::magnitude(count);
  const Int first = count < 0 ? v.size() - kept : 0;
  return detail::primitive::build<any_rank>(kept, [&](Int k) {
    return 0 <= first + k && first + k < v.size() ? v[first + k] : 0;
  });
}

template <class Count, Int R>
  requires Index<Count> && detail::Outranks<Count>
constexpr Vec<dyn> drop(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  const Int dropped = std::min(detail::magnitude(count), v.size());
  return detail::primitive::slice<any_rank>(v, count < 0 ? 0 : dropped,
                                            v.size() - dropped);
}

/// `counts/x`: each position on the last axis, as many times as its count or
/// the one count says. A negative count gives that many zeros.
template <detail::IntegerList Counts, detail::Operand T>
auto replicate(const Counts &counts, const T &x, detail::Axis on = along(-1)) {
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'replicate'");
  if constexpr (Index<Counts>)
    return detail::repeated(static_cast<Int>(counts), a, axis);
  else
    return detail::repeated_each(detail::as_array(counts), a, axis);
}

/// `counts⌿x`
template <detail::IntegerList Counts, detail::Operand T>
auto replicate_first(const Counts &counts, const T &x) {
  return apl::replicate(counts, x, along(0));
}

/// `mask/x`. Unlike `replicate`, it tells the prover that nothing is added.
template <detail::Operand Mask, detail::Operand T>
  requires(detail::operand_rank<Mask> <= 1)
auto compress(const Mask &mask, const T &x, detail::Axis on = along(-1)) {
  const auto truths = detail::disclose(cast<bool>(detail::as_array(mask)));
  if constexpr (detail::operand_rank<Mask> == 0 || detail::operand_rank<T> == 0)
    return apl::replicate(truths, x, on);
  else
    return arx::filter(truths, detail::as_array(x), on);
}

/// `mask⌿x`
template <detail::Operand Mask, detail::Operand T>
auto compress_first(const Mask &mask, const T &x) {
  return apl::compress(mask, x, along(0));
}

/// `⍸mask`: the positions at which a mask of rank 1 holds.
template <detail::ArrayOfRank<1> Mask> auto indices(const Mask &mask) {
  return apl::compress(mask, arx::iota(mask.size()));
}

/// `among⍳sought`: for each cell of `sought`, the first `i` for which it equals
/// `among(i)`, or else `≢among`.
template <detail::Operand A, detail::Operand B>
  requires(detail::operand_rank<A> != 0)
auto index_of(const A &among, const B &sought) {
  const auto &cells = detail::as_array(among);
  position_of(along(0), cells.rank(), "the axis of 'index_of'");
  return detail::disclose(
      detail::first_matches(cells, detail::as_array(sought)));
}

/// `x∊among`: whether each element of `x` is an element of `among`.
template <detail::Operand T, detail::Operand A>
auto member(const T &x, const A &among) {
  const auto &pool = detail::as_array(among);
  return detail::disclose(
      map([&](detail::number_t<T> e) { return arx::any(pool == e); },
          detail::as_array(x)));
}

/// `x≡y`: whether the two have one shape and equal elements.
template <detail::Operand X, detail::Operand Y>
bool match(const X &x, const Y &y) {
  if constexpr (detail::ranks_meet(detail::operand_rank<X>,
                                   detail::operand_rank<Y>))
    return detail::operand_shape(x) == detail::operand_shape(y) &&
           arx::all(detail::as_array(x) == y);
  else
    return false;
}

} // namespace apl
} // namespace arx

#endif
