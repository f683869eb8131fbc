// Shape and index vectors.

#ifndef ARX_VEC_HPP
#define ARX_VEC_HPP

#include "detail/failure.hpp"
#include "sizes.hpp"

#include <utility>

namespace arx {

namespace detail {

template <Int R> struct Components {
  static constexpr Int length = R;
  Int at[R == 0 ? 1 : R] = {};
};
template <> struct Components<any_rank> {
  Int length = 0;
  Int at[max_rank] = {};
};

/// Whether two ranks can be equal at run time.
constexpr bool ranks_meet(Int r, Int s) {
  return r == s || r == any_rank || s == any_rank;
}

/// The more precise of two ranks that meet.
constexpr Int common_rank(Int r, Int s) { return r == any_rank ? s : r; }

constexpr Int rank_sum(Int r, Int s) {
  return r == any_rank || s == any_rank ? any_rank : r + s;
}

/// How a primitive calls a function that it is given. The plugin looks for this
/// call in the primitive's body, and so gets every conversion from Clang.
template <class T, class F, class... A>
constexpr T call(const F &f, const A &...arguments) {
  return static_cast<T>(f(arguments...));
}

namespace primitive {

/// The vector of `f(k)` for each `k` below `length`.
template <Int R, class F> constexpr Vec<R> build(Int length, F f);

} // namespace primitive
} // namespace detail

/// `R` integers with pointwise arithmetic. `Vec<dyn>` holds up to `max_rank`.
template <Int R> class Vec {
  static_assert(R >= any_rank && R <= max_rank, "the rank is over max_rank");

public:
  constexpr Vec() = default;

  template <Index... I>
    requires(sizeof...(I) > 0 && detail::ranks_meet(R, sizeof...(I)) &&
             sizeof...(I) <= max_rank)
  constexpr Vec(I... components) {
    resize(sizeof...(I));
    Int k = 0;
    ((parts.at[k++] = static_cast<Int>(components)), ...);
  }

  template <Int S>
    requires(S != R && detail::ranks_meet(R, S))
  constexpr Vec(const Vec<S> &other) {
    resize(other.size());
    for (Int k = 0; k < size(); ++k)
      parts.at[k] = other[k];
  }

  constexpr Int size() const { return parts.length; }
  constexpr Int rank() const { return size(); }

  constexpr Int &operator[](Int k) { return parts.at[checked(k)]; }
  constexpr Int operator[](Int k) const { return parts.at[checked(k)]; }
  constexpr Int &operator()(Int k) { return (*this)[k]; }
  constexpr Int operator()(Int k) const { return (*this)[k]; }
  template <std::size_t K> constexpr Int get() const { return (*this)[K]; }

  constexpr Int *begin() { return parts.at; }
  constexpr Int *end() { return parts.at + size(); }
  constexpr const Int *begin() const { return parts.at; }
  constexpr const Int *end() const { return parts.at + size(); }

private:
  template <Int S, class F>
  friend constexpr Vec<S> detail::primitive::build(Int, F);

  constexpr void resize(Int length) {
    if constexpr (R == any_rank) {
      if (length < 0 || length > max_rank)
        detail::fail("a rank of ", length, " is not within 0 to ", max_rank);
      parts.length = length;
    } else if (length != R) {
      detail::fail("the rank is ", length, " where ", R, " is needed");
    }
  }

  constexpr Int checked(Int k) const {
    if (k < 0 || k >= size()) [[unlikely]]
      detail::fail("axis ", k, " is out of bounds for rank ", size());
    return k;
  }

  detail::Components<R> parts;
};

template <Index... I> Vec(I...) -> Vec<sizeof...(I)>;

/// An index within the shape `E...`.
template <auto... E> struct Ix : Vec<detail::rank_of_extents<E...>> {
  using Base = Vec<detail::rank_of_extents<E...>>;

  constexpr Ix() = default;
  template <class... A>
    requires(sizeof...(A) > 0 && std::is_constructible_v<Base, const A &...>)
  constexpr Ix(const A &...index) : Base(index...) {}
};

namespace detail {

template <Int R> std::integral_constant<Int, R> length_of(const Vec<R> &);

} // namespace detail

/// A `Vec` or an `Ix`.
template <class T>
concept Vector = requires(const T &v) { detail::length_of(v); };

namespace detail {

/// The number of axes that an integer or vector stands for.
template <class T> inline constexpr Int axes_in = 1;
template <Vector T>
inline constexpr Int axes_in<T> =
    decltype(length_of(std::declval<const T &>()))::value;

namespace primitive {

template <Int R, class F> constexpr Vec<R> build(Int length, F f) {
  Vec<R> v;
  v.resize(length);
  for (Int k = 0; k < length; ++k)
    v[k] = detail::call<Int>(f, k);
  return v;
}

/// Whether `f(k)` holds for each `k` below `length`.
template <class F> constexpr bool every(Int length, F f) {
  bool all = true;
  for (Int k = 0; k < length; ++k)
    all = detail::call<bool>(f, k) && all;
  return all;
}

template <Int R, Int S>
constexpr Vec<rank_sum(R, S)> join(const Vec<R> &v, const Vec<S> &w) {
  return build<rank_sum(R, S)>(v.size() + w.size(), [&](Int k) {
    return k < v.size() ? v[k] : w[k - v.size()];
  });
}

template <Int S, Int R>
constexpr Vec<S> slice(const Vec<R> &v, Int first, Int length) {
  if (first < 0 || length < 0 || length > v.size() - first)
    fail("there are no ", length, " axes from axis ", first, " of ", v);
  return build<S>(length, [&](Int k) { return v[first + k]; });
}

/// The number of elements of an array of this shape, which must be valid.
template <Int R> constexpr Int element_count(const Vec<R> &shape) {
  Int count = 1;
  bool empty = false;
  for (const Int extent : shape) {
    if (extent < 0)
      fail("the shape ", shape, " has a negative extent");
    if (extent == 0)
      empty = true;
    else if (__builtin_mul_overflow(count, extent, &count) ||
             count > max_elements)
      fail("the shape ", shape, " has over 2^56 elements");
  }
  return empty ? 0 : count;
}

/// Fails unless `index` is within the first axes of `shape`.
template <Int R, Int S>
constexpr void within(const Vec<R> &index, const Vec<S> &shape) {
  for (Int k = 0; k < index.size(); ++k)
    if (k >= shape.size() || index[k] < 0 || index[k] >= shape[k]) [[unlikely]]
      fail("the index ", index, " is out of bounds for the shape ", shape);
}

/// The row-major position of `index` in `shape`.
template <Int R, Int S>
constexpr Int ravel(const Vec<R> &index, const Vec<S> &shape) {
  if (index.size() != shape.size()) [[unlikely]]
    fail("the index ", index, " has not the rank of the shape ", shape);
  within(index, shape);
  Int position = 0;
  for (Int k = 0; k < index.size(); ++k)
    position = position * shape[k] + index[k];
  return position;
}

/// The index at a row-major position in `shape`.
template <Int R> constexpr Vec<R> unravel(Int position, const Vec<R> &shape) {
  if (position < 0 || position >= element_count(shape))
    fail("position ", position, " is out of bounds for the shape ", shape);
  Vec<R> index = shape;
  for (Int k = shape.size() - 1; k >= 0; --k) {
    index[k] = position % shape[k];
    position /= shape[k];
  }
  return index;
}

/// The one shape that `subject`, such as "the operands of '+'", must share.
///
/// An `imap` of no arrays cannot learn their shape here and has zeros for it,
/// so a zero that follows a zero agrees with anything.
template <Int R, Int S>
constexpr Vec<common_rank(R, S)> agree(const Vec<R> &v, const Vec<S> &w,
                                       const char *subject) {
  Vec<any_rank> common =
      v.size() < w.size() ? Vec<any_rank>(w) : Vec<any_rank>(v);
  bool empty = false;
  for (Int k = 0; k < common.size(); ++k) {
    const bool in_both = k < v.size() && k < w.size();
    if (!in_both ? !empty
                 : v[k] != w[k] && !(empty && (v[k] == 0 || w[k] == 0)))
      fail("the shapes of ", subject, " differ: ", v, " and ", w);
    if (in_both)
      common[k] = v[k] == 0 ? w[k] : v[k];
    empty = empty || common[k] == 0;
  }
  return common;
}

} // namespace primitive

/// Integers and vectors, end to end.
constexpr Vec<0> join_all() { return {}; }
template <class First, class... Rest>
constexpr auto join_all(const First &first, const Rest &...rest) {
  if constexpr ((Index<First> && ... && Index<Rest>))
    return Vec<1 + sizeof...(Rest)>(first, rest...);
  else if constexpr (sizeof...(Rest) == 0)
    return Vec<axes_in<First>>(first);
  else
    return primitive::join(join_all(first), join_all(rest...));
}

/// Two vectors, or a vector and an integer that extends to its length.
template <class L, class R>
concept VecOperands =
    (Vector<L> && Vector<R> && ranks_meet(axes_in<L>, axes_in<R>)) ||
    (Vector<L> && Index<R>) || (Index<L> && Vector<R>);

template <class T> constexpr Int component(const T &v, Int k) {
  if constexpr (Vector<T>)
    return v[k];
  else
    return static_cast<Int>(v);
}

template <class L, class R>
constexpr Int common_length(const L &left, const R &right) {
  if constexpr (Vector<L> && Vector<R>)
    primitive::need(Fault::shape, left.size() == right.size(),
                    "the rank of one vector", "that of the other", left, right);
  if constexpr (Vector<L>)
    return left.size();
  else
    return right.size();
}

template <class L, class R, class F>
constexpr auto pointwise(const L &left, const R &right, F f) {
  constexpr Int rank = common_rank(Vector<L> ? axes_in<L> : any_rank,
                                   Vector<R> ? axes_in<R> : any_rank);
  return primitive::build<rank>(common_length(left, right), [&](Int k) {
    return f(component(left, k), component(right, k));
  });
}

/// A pointwise comparison of vectors. As a `bool`, it holds on every axis.
struct Comparison {
  bool on_every_axis;
  bool on_some_axis;
  constexpr operator bool() const { return on_every_axis; }
};

template <class L, class R, class F>
constexpr Comparison compare(const L &left, const R &right, F f) {
  const Int length = common_length(left, right);
  const auto holds = [&](Int k) {
    return f(component(left, k), component(right, k));
  };
  return {primitive::every(length, holds),
          !primitive::every(length, [&](Int k) { return !holds(k); })};
}

} // namespace detail

#define ARX_VEC_OPERATOR(op, how)                                              \
  template <class L, class R>                                                  \
    requires detail::VecOperands<L, R>                                         \
  constexpr auto operator op(const L &left, const R &right) {                  \
    return detail::how(left, right, [](Int x, Int y) { return x op y; });      \
  }
#define ARX_VEC_ARITHMETIC(op)                                                 \
  ARX_VEC_OPERATOR(op, pointwise)                                              \
  template <Vector L, class R>                                                 \
    requires detail::VecOperands<L, R>                                         \
  constexpr L &operator op## = (L & left, const R &right) {                    \
    return left = left op right;                                               \
  }
ARX_VEC_ARITHMETIC(+)
ARX_VEC_ARITHMETIC(-)
ARX_VEC_ARITHMETIC(*)
ARX_VEC_ARITHMETIC(/)
ARX_VEC_ARITHMETIC(%)
ARX_VEC_OPERATOR(<, compare)
ARX_VEC_OPERATOR(<=, compare)
ARX_VEC_OPERATOR(>, compare)
ARX_VEC_OPERATOR(>=, compare)
#undef ARX_VEC_ARITHMETIC
#undef ARX_VEC_OPERATOR

template <Int R> constexpr Vec<R> operator-(const Vec<R> &v) { return 0 - v; }

/// Whether the two have one length and the same components.
template <Vector L, Vector R>
constexpr bool operator==(const L &left, const R &right) {
  return left.size() == right.size() &&
         detail::primitive::every(left.size(),
                                  [&](Int k) { return left[k] == right[k]; });
}

constexpr bool all(bool condition) { return condition; }
constexpr bool any(detail::Comparison c) { return c.on_some_axis; }

/// The number of elements of an array of this shape.
template <Int R> constexpr Int product(const Vec<R> &shape) {
  return detail::primitive::element_count(shape);
}

} // namespace arx

template <arx::Vector V>
  requires(arx::detail::axes_in<V> != arx::any_rank && !std::is_const_v<V>)
struct std::tuple_size<V>
    : std::integral_constant<std::size_t, arx::detail::axes_in<V>> {};

template <std::size_t K, arx::Vector V>
  requires(!std::is_const_v<V>)
struct std::tuple_element<K, V> {
  using type = arx::Int;
};

#endif
