// Naming an axis, and rearranging the axes of shapes and indices.

#ifndef ARX_AXES_HPP
#define ARX_AXES_HPP

#include "array.hpp"

namespace arx {
namespace detail {

struct Axis {
  Int number;
};

/// An array that may have an axis.
template <class A>
concept HasAxes = AnyArray<A> && rank_v<A> != 0;

/// The position of an axis that `subject` names, which must exist.
constexpr Int position_of(Axis axis, Int rank, const char *subject) {
  primitive::need(Fault::shape, -rank <= axis.number && axis.number < rank,
                  subject, "within the array's rank", axis.number, rank);
  return axis.number < 0 ? axis.number + rank : axis.number;
}

/// `v` with `f` applied on one axis, if it has that axis.
template <Int R, class F>
constexpr Vec<R> change_axis(const Vec<R> &v, Int axis, const F &f) {
  return primitive::build<R>(v.size(), [&](Int k) -> Int {
    const Int own = v[k];
    return k == axis ? f(own) : own;
  });
}

template <Int R> constexpr Vec<R> set_axis(const Vec<R> &v, Int axis, Int x) {
  return change_axis(v, axis, [&](Int) { return x; });
}

template <Int R> constexpr auto remove_axis(const Vec<R> &v, Int axis) {
  return primitive::build<(R == any_rank ? R : R - 1)>(
      v.size() - 1, [&](Int k) { return v[k < axis ? k : k + 1]; });
}

template <Int R> constexpr auto insert_axis(const Vec<R> &v, Int axis, Int x) {
  return primitive::build<rank_sum(R, 1)>(v.size() + 1, [&](Int k) {
    return k == axis ? x : v[k < axis ? k : k - 1];
  });
}

/// The extent of an axis, where an array of rank 0 has one element on any.
template <Int R> constexpr Int extent_or_one(const Vec<R> &shape, Int axis) {
  if constexpr (R == 0)
    return 1;
  else
    return shape.size() == 0 ? 1 : shape[axis];
}

/// A shape that was written in braces.
template <std::size_t N> constexpr auto braced(const Int (&extents)[N]) {
  constexpr auto rank = static_cast<Int>(N);
  return primitive::build<rank>(rank, [&](Int k) { return extents[k]; });
}

constexpr void need_count(Int count, Int length, const char *subject) {
  primitive::need(Fault::bounds, 0 <= count && count <= length, subject,
                  "between 0 and the length", count, length);
}

} // namespace detail

/// Names the axis on which a function works: `sum(a, along(0))`. A negative
/// number counts from the end, so the last axis is -1.
constexpr detail::Axis along(Int axis) { return {axis}; }

/// The first `count` components.
template <class Count, Int R>
  requires Index<Count>
constexpr Vec<dyn> take(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  detail::need_count(count, v.size(), "the count of 'take'");
  return detail::primitive::slice<any_rank>(v, 0, count);
}

/// All but the first `count` components.
template <class Count, Int R>
  requires Index<Count>
constexpr Vec<dyn> drop(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  detail::need_count(count, v.size(), "the count of 'drop'");
  return detail::primitive::slice<any_rank>(v, count, v.size() - count);
}

template <class Count, Int R>
  requires Index<Count>
constexpr Vec<dyn> take_last(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  detail::need_count(count, v.size(), "the count of 'take_last'");
  return detail::primitive::slice<any_rank>(v, v.size() - count, count);
}

template <class Count, Int R>
  requires Index<Count>
constexpr Vec<dyn> drop_last(const Count &given, const Vec<R> &v) {
  const auto count = static_cast<Int>(given);
  detail::need_count(count, v.size(), "the count of 'drop_last'");
  return detail::primitive::slice<any_rank>(v, 0, v.size() - count);
}

// `take<2>(v)` and so on keep the length of the result in its type.
#define ARX_CONSTANT_COUNT(name, length)                                       \
  template <Int Count, Vector V, Int R = detail::axes_in<V>>                   \
    requires(Count >= 0 && (R == any_rank || Count <= R))                      \
  constexpr Vec<(length)> name(const V &v) {                                   \
    return name(Count, v);                                                     \
  }
ARX_CONSTANT_COUNT(take, Count)
ARX_CONSTANT_COUNT(take_last, Count)
ARX_CONSTANT_COUNT(drop, R == any_rank ? R : R - Count)
ARX_CONSTANT_COUNT(drop_last, R == any_rank ? R : R - Count)
#undef ARX_CONSTANT_COUNT

/// Vectors and integers, end to end.
template <detail::IndexPart... Parts>
constexpr auto concat(const Parts &...parts) {
  return detail::join_all(parts...);
}

template <Int R> constexpr Vec<R> reverse(const Vec<R> &v) {
  return detail::primitive::build<R>(
      v.size(), [&](Int k) { return v[v.size() - 1 - k]; });
}

template <Int R> constexpr Int sum(const Vec<R> &v) {
  Int total = 0;
  for (Int k = 0; k < v.size(); ++k)
    total += v[k];
  return total;
}

} // namespace arx

#endif
