// Elementwise application: map, where, cast and the operators.

#ifndef ARX_ELEMENTWISE_HPP
#define ARX_ELEMENTWISE_HPP

#include "loops.hpp"

namespace arx {
namespace detail {

/// A number is an operand of rank 0, and a vector is one of rank 1.
template <class T>
concept Operand = Scalar<T> || Vector<T> || AnyArray<T>;

template <class T> struct OperandTraits {
  using element = std::conditional_t<Vector<T>, Int, T>;
  static constexpr Int rank = Vector<T> ? 1 : 0;
};
template <AnyArray A> struct OperandTraits<A> {
  using element = element_t<A>;
  static constexpr Int rank = rank_v<A>;
};

template <class T> inline constexpr Int operand_rank = OperandTraits<T>::rank;
template <class T> using number_t = typename OperandTraits<T>::element;

template <class... A> constexpr bool ranks_extend() {
  Int fixed = 0;
  for (const Int rank : {operand_rank<A>...}) {
    if (rank > 0 && fixed > 0 && rank != fixed)
      return false;
    fixed = rank > 0 ? rank : fixed;
  }
  return true;
}

/// Operands, an array among them, whose ranks may be equal where they are not
/// 0.
template <class... A>
concept Elementwise =
    (AnyArray<A> || ...) && (Operand<A> && ...) && ranks_extend<A...>();

template <Operand T> auto operand_shape(const T &x) {
  if constexpr (AnyArray<T>)
    return x.shape();
  else if constexpr (Vector<T>)
    return Vec<1>(x.size());
  else
    return Vec<0>();
}

/// The element of `x` at an index of the shape to which it extends.
template <Operand T, Int R> auto operand_at(const T &x, const Vec<R> &index) {
  if constexpr (Scalar<T>) {
    return x;
  } else if constexpr (Vector<T>) {
    return x[index[0]];
  } else if constexpr (rank_v<T> == 0) {
    return x.element(Vec<0>());
  } else {
    if constexpr (rank_v<T> == any_rank)
      if (primitive::known(x.rank() == 0))
        return x.element(Vec<0>());
    return x.element(index);
  }
}

/// The one shape of `subject`, to which those of rank 0 extend.
template <Int R>
Vec<R> extended_shape(const char * /*subject*/, const Vec<R> &shape) {
  return shape;
}

template <Int R, Int S, class... Rest>
auto extended_shape(const char *subject, const Vec<R> &v, const Vec<S> &w,
                    const Rest &...rest) {
  if constexpr (sizeof...(Rest) > 0) {
    return extended_shape(subject, extended_shape(subject, v, w), rest...);
  } else if constexpr (R == 0) {
    return w;
  } else if constexpr (S == 0) {
    return v;
  } else {
    using Shape = Vec<common_rank(R, S)>;
    if constexpr (R == any_rank)
      if (primitive::known(v.size() == 0))
        return Shape(w);
    if constexpr (S == any_rank)
      if (primitive::known(w.size() == 0))
        return Shape(v);
    return primitive::agree(v, w, subject);
  }
}

template <class F, class... A>
auto elementwise(const char *subject, const F &f, const A &...a) {
  return imap_over(
      extended_shape(subject, operand_shape(a)...),
      [&](const auto &index) { return f(operand_at(a, index)...); });
}

/// The type in which C++ would apply an arithmetic operator to the elements.
template <class L, class R>
using promoted_t = decltype(number_t<L>() + number_t<R>());

/// Likewise, but two bools stay bool.
template <class L, class R>
using bits_t = std::conditional_t<std::is_same_v<number_t<L>, bool> &&
                                      std::is_same_v<number_t<R>, bool>,
                                  bool, promoted_t<L, R>>;

template <class L, class> using shifted_t = promoted_t<L, int>;
template <class, class R> using shift_count_t = promoted_t<R, int>;
template <class, class> using truth_t = bool;

/// An array that can be written, and an operand that may extend to its shape.
template <class L, class R>
concept Updatable = AnyArray<L> && Elementwise<std::remove_cvref_t<L>, R> &&
                    (rank_v<L> != 0 || operand_rank<R> <= 0) &&
                    requires(L &left) { *left.data() = *left.data(); };

} // namespace detail

/// `f` of the elements at each index. The operands have one shape, to which
/// numbers and arrays of rank 0 extend.
template <class F, class... A>
  requires detail::Elementwise<A...> &&
           std::is_invocable_v<const F &, detail::number_t<A>...>
auto map(const F &f, const A &...a) {
  return detail::elementwise("the operands of 'map'", f, a...);
}

template <Scalar C, Scalar X, Scalar Y>
constexpr auto where(C condition, X x, Y y) {
  using T = std::common_type_t<X, Y>;
  return static_cast<bool>(condition) ? static_cast<T>(x) : static_cast<T>(y);
}

/// The elements of `x` where `condition` holds, and of `y` elsewhere. All three
/// are arrays or numbers that exist already, so this guards no access.
template <class C, class X, class Y>
  requires detail::Elementwise<C, X, Y>
auto where(const C &condition, const X &x, const Y &y) {
  return detail::elementwise(
      "the operands of 'where'",
      [](auto c, auto p, auto q) { return where(c, p, q); }, condition, x, y);
}

/// Each element converted to `T`.
template <Scalar T, AnyArray A> ArrayOf<T, rank_v<A>> cast(const A &array) {
  return ArrayOf<T, rank_v<A>>(detail::convert<T>(array));
}

// Applies `op` to elements converted to the types `Left<L, R>` and
// `Right<L, R>`, and converts what it gives to `Result<L, R>`.
#define ARX_BINARY(op, Left, Right, Result)                                    \
  template <class L, class R>                                                  \
    requires detail::Elementwise<L, R> &&                                      \
             requires(detail::Left<L, R> x, detail::Right<L, R> y) { x op y; } \
  auto operator op(const L &left, const R &right) {                            \
    return detail::elementwise(                                                \
        "the operands of '" #op "'",                                           \
        [](detail::number_t<L> x, detail::number_t<R> y) {                     \
          return static_cast<detail::Result<L, R>>(                            \
              static_cast<detail::Left<L, R>>(x)                               \
                  op static_cast<detail::Right<L, R>>(y));                     \
        },                                                                     \
        left, right);                                                          \
  }

// Also defines `op=`, which keeps the memory, shape and type of its left side.
#define ARX_UPDATING(op, update, Left, Right)                                  \
  ARX_BINARY(op, Left, Right, Left)                                            \
  template <class L, class R>                                                  \
    requires detail::Updatable<L, R> &&                                        \
             requires(L &left, const R &right) { left op right; }              \
  L operator update(L &&left, const R &right) {                                \
    left.sub() = left op right;                                                \
    return std::forward<L>(left);                                              \
  }

ARX_UPDATING(+, +=, promoted_t, promoted_t)
ARX_UPDATING(-, -=, promoted_t, promoted_t)
ARX_UPDATING(*, *=, promoted_t, promoted_t)
ARX_UPDATING(/, /=, promoted_t, promoted_t)
ARX_UPDATING(%, %=, promoted_t, promoted_t)
ARX_UPDATING(&, &=, bits_t, bits_t)
ARX_UPDATING(|, |=, bits_t, bits_t)
ARX_UPDATING(^, ^=, bits_t, bits_t)
ARX_UPDATING(<<, <<=, shifted_t, shift_count_t)
ARX_UPDATING(>>, >>=, shifted_t, shift_count_t)
ARX_BINARY(==, promoted_t, promoted_t, truth_t)
ARX_BINARY(!=, promoted_t, promoted_t, truth_t)
ARX_BINARY(<, promoted_t, promoted_t, truth_t)
ARX_BINARY(<=, promoted_t, promoted_t, truth_t)
ARX_BINARY(>, promoted_t, promoted_t, truth_t)
ARX_BINARY(>=, promoted_t, promoted_t, truth_t)
ARX_BINARY(&&, truth_t, truth_t, truth_t)
ARX_BINARY(||, truth_t, truth_t, truth_t)
#undef ARX_UPDATING
#undef ARX_BINARY

template <AnyArray A> auto operator+(const A &array) {
  return map([](detail::number_t<A> x) { return +x; }, array);
}

template <AnyArray A> auto operator-(const A &array) {
  return map([](detail::number_t<A> x) { return -x; }, array);
}

template <AnyArray A> auto operator!(const A &array) {
  return map([](auto x) { return !static_cast<bool>(x); }, array);
}

template <AnyArray A>
  requires(std::integral<detail::number_t<A>> &&
           !std::is_same_v<detail::number_t<A>, bool>)
auto operator~(const A &array) {
  return map([](detail::number_t<A> x) { return ~x; }, array);
}

} // namespace arx

#endif
