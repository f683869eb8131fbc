// Size names, and the scalars that they refine.

#ifndef ARX_SIZES_HPP
#define ARX_SIZES_HPP

#include "detail/config.hpp"

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace arx {
namespace detail {

template <std::size_t N> struct Name {
  char text[N] = {};
  constexpr Name(const char (&name)[N]) {
    for (std::size_t i = 0; i < N; ++i)
      text[i] = name[i];
  }
};

/// Arithmetic on sizes, kept as a value so that it can be a template argument.
template <char Op, class L, class R> struct SizeExpr {
  L left;
  R right;
};

struct Dyn {
  /// So that `Vec<dyn>` is a vector of any length.
  constexpr operator Int() const { return any_rank; }
};
struct Dyns {};

} // namespace detail

/// The name of one extent, which is at least 0.
template <detail::Name> struct Size {};

/// The name of a run of axes, of any rank.
template <detail::Name> struct Sizes {};

/// An extent with no name.
inline constexpr detail::Dyn dyn;

/// A run of axes with no name.
inline constexpr detail::Dyns dyns;

namespace detail {

template <class T> inline constexpr bool is_size = false;
template <Name N> inline constexpr bool is_size<Size<N>> = true;
template <Name N> inline constexpr bool is_size<Sizes<N>> = true;
template <char Op, class L, class R>
inline constexpr bool is_size<SizeExpr<Op, L, R>> = true;

template <class T> inline constexpr bool is_run = std::is_same_v<T, Dyns>;
template <class T> inline constexpr bool is_run<const T> = is_run<T>;
template <Name N> inline constexpr bool is_run<Sizes<N>> = true;
template <char Op, class L, class R>
inline constexpr bool is_run<SizeExpr<Op, L, R>> = is_run<L> || is_run<R>;

template <class L, class R>
concept SizeOperands = (is_size<L> && (is_size<R> || std::integral<R>)) ||
                       (std::integral<L> && is_size<R>);

template <class T>
using size_operand = std::conditional_t<std::integral<T>, Int, T>;

template <char Op, class L, class R> constexpr auto size_expr(L left, R right) {
  return SizeExpr<Op, size_operand<L>, size_operand<R>>{
      static_cast<size_operand<L>>(left), static_cast<size_operand<R>>(right)};
}

/// The rank of an array with these extents.
template <auto... E>
inline constexpr Int rank_of_extents =
    (is_run<decltype(E)> || ...) ? any_rank : Int{sizeof...(E)};

template <class T>
concept ExtentType =
    is_size<std::remove_cv_t<T>> || std::integral<T> ||
    std::is_same_v<const T, const Dyn> || std::is_same_v<const T, const Dyns>;

} // namespace detail

// These are `Int` itself, so they mix with it in `?:`, `std::min` and arrays.
// The plugin reads the claim from how the type is spelt.

/// An `Int` that is at least 0.
using Nat = Int;

/// An `Int` in `[0, E)`.
template <auto E> using Fin = Int;

/// An `Int` equal to `E`.
template <auto E> using Is = Int;

/// A type that can be an array's element.
template <class T>
concept Scalar = std::is_arithmetic_v<std::remove_cvref_t<T>> &&
                 sizeof(std::remove_cvref_t<T>) <= sizeof(Int);

/// A type that can be an extent or an index.
template <class T>
concept Index =
    std::integral<std::remove_cvref_t<T>> ||
    (std::is_enum_v<std::remove_cvref_t<T>> && std::is_convertible_v<T, Int>);

#define ARX_SIZE_OPERATOR(op, code)                                            \
  template <class L, class R>                                                  \
    requires detail::SizeOperands<L, R>                                        \
  constexpr auto operator op(L left, R right) {                                \
    return detail::size_expr<code>(left, right);                               \
  }
ARX_SIZE_OPERATOR(+, '+')
ARX_SIZE_OPERATOR(-, '-')
ARX_SIZE_OPERATOR(*, '*')
ARX_SIZE_OPERATOR(/, '/')
#undef ARX_SIZE_OPERATOR

} // namespace arx

#endif
