// Functions that move elements without changing them. Each returns a new array,
// which the plugin fuses into whatever reads it.

#ifndef ARX_STRUCTURE_HPP
#define ARX_STRUCTURE_HPP

#include "axes.hpp"
#include "elementwise.hpp"

namespace arx {
namespace detail {

/// The array with `count` positions on one axis, of which position `i` is
/// position `source(i)` of `a`.
template <AnyArray A, class F>
auto rearrange(const A &a, Int axis, Int count, const F &source) {
  return imap(set_axis(a.shape(), axis, count), [&](const auto &index) {
    return a.element(change_axis(index, axis, source));
  });
}

template <AnyArray A> auto section(const A &a, Int axis, Int first, Int count) {
  return rearrange(a, axis, count, [&](Int i) { return first + i; });
}

template <AnyArray A> auto reversed(const A &a, Int axis) {
  const Int length = extent_or_one(a.shape(), axis);
  return rearrange(a, axis, length, [&](Int i) { return length - 1 - i; });
}

/// The rotation in `[0, length)` that equals one by `count`; 0 for no length.
constexpr Int reduce_rotation(Int count, Int length) {
  const Int rest = count % (length > 0 ? length : 1);
  return rest < 0 ? rest + length : rest;
}

constexpr Int wrap_once(Int i, Int length) {
  return i < length ? i : i - length;
}

template <AnyArray A> auto rotated(Int count, const A &a, Int axis) {
  const Int length = extent_or_one(a.shape(), axis);
  const Int shift = reduce_rotation(count, length);
  return rearrange(a, axis, length,
                   [&](Int i) { return wrap_once(i + shift, length); });
}

/// One count for each axis of `shape`: `counts`, and then those of `rest`.
template <Int S, Int R>
Vec<R> complete(const Vec<S> &counts, const Vec<R> &rest, const char *subject) {
  primitive::need(Fault::shape, counts.size() <= rest.size(), subject,
                  "at most as many as the axes", counts, rest.size());
  return primitive::build<R>(rest.size(), [&](Int k) {
    return k < counts.size() ? counts[k] : rest[k];
  });
}

template <Int R>
void need_counts(const Vec<R> &counts, const Vec<R> &shape,
                 const char *subject) {
  primitive::need(Fault::bounds, 0 <= counts && counts <= shape, subject,
                  "between 0 and the extent", counts, shape);
}

template <class A, class Counts>
concept Countable = Vector<Counts> && AnyArray<A> &&
                    (rank_v<A> == any_rank || axes_in<Counts> <= rank_v<A>);

/// An operand of `concat` as an array: a number fills one position on the axis.
template <class T, Int R>
decltype(auto) as_slab(const T &x, const Vec<R> &other, Int axis) {
  if constexpr (AnyArray<T>)
    return x;
  else if constexpr (Vector<T>)
    return as_cell(x);
  else
    return imap(set_axis(other, axis, 1), [&](const auto &) { return x; });
}

template <AnyArray A, AnyArray B>
auto joined(const A &a, const B &b, Int axis) {
  using T = std::common_type_t<number_t<A>, number_t<B>>;
  using Shape = Vec<common_rank(rank_v<A>, rank_v<B>)>;
  primitive::need(Fault::shape,
                  set_axis(a.shape(), axis, 0) == set_axis(b.shape(), axis, 0),
                  "the shape of one joined array",
                  "that of the other, off the joined axis", a.shape(),
                  b.shape());
  const Int split = a.extent(axis);
  const Shape shape = set_axis(a.shape(), axis, split + b.extent(axis));
  return imap(shape, [&](const Shape &index) {
    const Int i = index[axis];
    return i < split
               ? static_cast<T>(a.element(index))
               : static_cast<T>(b.element(set_axis(index, axis, i - split)));
  });
}

/// Arrays of one rank, or one of them and a number or a vector.
template <class A, class B>
concept Joinable = Elementwise<A, B> && (HasAxes<A> || !AnyArray<A>) &&
                   (HasAxes<B> || !AnyArray<B>);

/// Calls `use(array, shape)` for the parts of a shape followed by an array.
template <class Use, class... A> auto with_array_last(Use use, const A &...a) {
  return [&]<std::size_t... K>(std::index_sequence<K...>) {
    return use(nth<sizeof...(K)>(a...), join_all(nth<K>(a...)...));
  }(std::make_index_sequence<sizeof...(A) - 1>());
}

template <class... A>
concept ShapeThenArray =
    sizeof...(A) > 2 && (IndexPart<A> + ... + 1) == sizeof...(A) &&
    AnyArray<decltype(nth<sizeof...(A) - 1>(std::declval<A>()...))>;

template <class Shape, class A>
concept Reshapable = IndexPart<Shape> && AnyArray<A>;

template <class Count, class A>
concept Cuttable = Index<Count> && HasAxes<A>;

} // namespace detail

/// The array with its axes in the opposite order.
template <AnyArray A> auto transpose(const A &a) {
  return imap(reverse(a.shape()),
              [&](const auto &index) { return a.element(reverse(index)); });
}

/// The same elements, in row-major order, in a shape that has as many.
template <class Shape, class A>
  requires detail::Reshapable<Shape, A>
auto reshape(const Shape &extents, const A &a) {
  namespace primitive = detail::primitive;
  const auto shape = detail::join_all(extents);
  primitive::need(detail::Fault::shape, product(shape) == a.size(),
                  "the size of the new shape in 'reshape'", "that of the array",
                  shape, a.shape());
  return imap(shape, [&](const auto &index) {
    return a.element(
        primitive::unravel(primitive::ravel(index, shape), a.shape()));
  });
}

template <class... A>
  requires detail::ShapeThenArray<A...>
auto reshape(const A &...shape_and_array) {
  return detail::with_array_last(
      [](const auto &a, const auto &shape) { return arx::reshape(shape, a); },
      shape_and_array...);
}

template <AnyArray A, detail::IndexPart... Parts>
auto reshape(const A &a, const Parts &...shape) {
  return arx::reshape(detail::join_all(shape...), a);
}

template <std::size_t R, AnyArray A>
auto reshape(const Int (&shape)[R], const A &a) {
  return arx::reshape(detail::braced(shape), a);
}

template <std::size_t R, AnyArray A>
auto reshape(const A &a, const Int (&shape)[R]) {
  return arx::reshape(shape, a);
}

/// The elements in row-major order, as an array of rank 1.
template <AnyArray A> auto ravel(const A &a) {
  return imap(a.size(), [&](Int i) {
    return a.element(detail::primitive::unravel(i, a.shape()));
  });
}

template <AnyArray A> auto flatten(const A &a) { return arx::ravel(a); }

// Defines a function that keeps `kept` positions of an axis, from `first` on.
// The count is between 0 and the axis's `length`.
#define ARX_CUT(name, first, kept)                                             \
  template <class Count, class A>                                              \
    requires detail::Cuttable<Count, A>                                        \
  auto name(const Count &given, const A &a, detail::Axis on = along(0)) {      \
    const Int axis = position_of(on, a.rank(), "the axis of '" #name "'");     \
    const Int length = a.extent(axis);                                         \
    const auto count = static_cast<Int>(given);                                \
    detail::need_count(count, length, "the count of '" #name "'");             \
    return detail::section(a, axis, first, kept);                              \
  }                                                                            \
  template <detail::HasAxes A, Index Count>                                    \
  auto name(const A &a, const Count &count, detail::Axis on = along(0)) {      \
    return arx::name(count, a, on);                                            \
  }                                                                            \
  template <Int R, Index Count>                                                \
  constexpr Vec<dyn> name(const Vec<R> &v, const Count &count) {               \
    return arx::name(count, v);                                                \
  }
ARX_CUT(take, 0, count)
ARX_CUT(drop, count, length - count)
ARX_CUT(take_last, length - count, count)
ARX_CUT(drop_last, 0, length - count)
#undef ARX_CUT

/// The first positions of each leading axis.
template <class Counts, class A>
  requires detail::Countable<A, Counts>
auto take(const Counts &counts, const A &a) {
  const auto kept = detail::complete(counts, a.shape(), "the counts of 'take'");
  detail::need_counts(kept, a.shape(), "a count of 'take'");
  return imap(kept, [&](const auto &index) { return a.element(index); });
}

/// All but the first positions of each leading axis.
template <class Counts, class A>
  requires detail::Countable<A, Counts>
auto drop(const Counts &counts, const A &a) {
  const auto first =
      detail::complete(counts, 0 * a.shape(), "the counts of 'drop'");
  detail::need_counts(first, a.shape(), "a count of 'drop'");
  return imap(a.shape() - first,
              [&](const auto &index) { return a.element(first + index); });
}

template <class A, class Counts>
  requires detail::Countable<A, Counts>
auto take(const A &a, const Counts &counts) {
  return arx::take(counts, a);
}

template <class A, class Counts>
  requires detail::Countable<A, Counts>
auto drop(const A &a, const Counts &counts) {
  return arx::drop(counts, a);
}

/// `a` and then `b` on one axis. Their other extents are equal.
template <class A, class B>
  requires detail::Joinable<A, B>
auto concat(const A &a, const B &b, detail::Axis on = along(0)) {
  const auto shape_a = detail::operand_shape(a);
  const auto shape_b = detail::operand_shape(b);
  const Int axis = position_of(on, Scalar<A> ? shape_b.size() : shape_a.size(),
                               "the axis of 'concat'");
  return detail::joined(detail::as_slab(a, shape_b, axis),
                        detail::as_slab(b, shape_a, axis), axis);
}

template <class A, class B, detail::Operand C, detail::Operand... Rest>
  requires detail::Joinable<A, B>
auto concat(const A &a, const B &b, const C &c, const Rest &...rest) {
  return arx::concat(arx::concat(a, b), c, rest...);
}

/// The last axis in the opposite order. An array of rank 0 stays as it is.
template <AnyArray A> auto reverse(const A &a) {
  return detail::reversed(a, a.rank() - 1);
}

template <detail::HasAxes A> auto reverse(const A &a, detail::Axis on) {
  return detail::reversed(a,
                          position_of(on, a.rank(), "the axis of 'reverse'"));
}

/// The last axis moved left by `count`, cyclically: right, if it is negative.
/// An array of rank 0 stays as it is.
template <Index Count, AnyArray A> auto rotate(const Count &count, const A &a) {
  return detail::rotated(static_cast<Int>(count), a, a.rank() - 1);
}

template <Index Count, detail::HasAxes A>
auto rotate(const Count &count, const A &a, detail::Axis on) {
  return detail::rotated(static_cast<Int>(count), a,
                         position_of(on, a.rank(), "the axis of 'rotate'"));
}

template <AnyArray A, Index Count, std::same_as<detail::Axis>... On>
auto rotate(const A &a, const Count &count, On... on) {
  return arx::rotate(count, a, on...);
}

template <Int R> constexpr Vec<R> rotate(Int count, const Vec<R> &v) {
  const Int shift = detail::reduce_rotation(count, v.size());
  return detail::primitive::build<R>(v.size(), [&](Int k) {
    return v[detail::wrap_once(k + shift, v.size())];
  });
}

} // namespace arx

#endif
