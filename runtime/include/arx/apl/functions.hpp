// The scalar functions that APL's operators know: their neutral elements, and
// whether the order of a reduction matters.

#ifndef ARX_APL_FUNCTIONS_HPP
#define ARX_APL_FUNCTIONS_HPP

#include "../reductions.hpp"

#include <functional>

namespace arx {
namespace detail {

struct Divide {
  template <class X, class Y> auto operator()(X x, Y y) const {
    using Promoted = promoted_t<X, Y>;
    using T = std::conditional_t<std::integral<Promoted>, double, Promoted>;
    return static_cast<T>(x) / static_cast<T>(y);
  }
};

struct Maximum {
  template <class X, class Y> auto operator()(X x, Y y) const {
    return primitive::maximum<std::common_type_t<X, Y>>(x, y);
  }
};

struct Minimum {
  template <class X, class Y> auto operator()(X x, Y y) const {
    return primitive::minimum<std::common_type_t<X, Y>>(x, y);
  }
};

template <class Op, template <class> class Family>
inline constexpr bool is_instance = false;
template <class T, template <class> class Family>
inline constexpr bool is_instance<Family<T>, Family> = true;

template <class Op, template <class> class... Family>
concept OneOf = (is_instance<Op, Family> || ...);

/// Associative and commutative on `T`, so a reduction may take any order.
template <class Op, class T>
concept Unordered =
    (std::is_same_v<T, bool> && OneOf<Op, std::equal_to, std::not_equal_to>) ||
    OneOf<Op, std::plus, std::multiplies, std::logical_and, std::logical_or,
          std::bit_and, std::bit_or, std::bit_xor> ||
    std::is_same_v<Op, Maximum> || std::is_same_v<Op, Minimum>;

/// The neutral element of `Op` among the values of `T`; void if none is known.
template <class Op, class T> constexpr auto neutral_of() {
  if constexpr (OneOf<Op, std::plus, std::minus, std::logical_or, std::bit_or,
                      std::bit_xor, std::not_equal_to, std::less, std::greater>)
    return T(0);
  else if constexpr (OneOf<Op, std::multiplies, std::divides, std::logical_and,
                           std::equal_to, std::less_equal,
                           std::greater_equal> ||
                     std::is_same_v<Op, Divide>)
    return T(1);
  else if constexpr (OneOf<Op, std::bit_and>)
    return static_cast<T>(-1);
  else if constexpr (std::is_same_v<Op, Maximum>)
    return bottom<T>();
  else if constexpr (std::is_same_v<Op, Minimum>)
    return top<T>();
  else if constexpr (requires { Op::neutral; })
    return static_cast<T>(Op::neutral);
}

template <class Op>
concept HasNeutral = !std::is_void_v<decltype(neutral_of<Op, Int>())>;

/// The type in which `Op` reduces elements of type `T`. Integers are added,
/// subtracted and multiplied in 64 bits.
template <class Op, class T,
          class Wide = std::conditional_t<
              OneOf<Op, std::plus, std::minus, std::multiplies>, sum_t<T>,
              std::remove_cvref_t<T>>>
using reduced_t = std::common_type_t<
    Wide, std::remove_cvref_t<std::invoke_result_t<const Op &, Wide, Wide>>>;

} // namespace detail

namespace apl {

inline constexpr std::plus<> plus;
inline constexpr std::minus<> minus;
inline constexpr std::multiplies<> times;
/// As in APL, the quotient of two integers is not truncated: it is a double.
inline constexpr detail::Divide divide;
/// NaN if either operand is.
inline constexpr detail::Maximum maximum;
inline constexpr detail::Minimum minimum;
inline constexpr std::logical_and<> both;
inline constexpr std::logical_or<> either;
inline constexpr std::equal_to<> equals;
inline constexpr std::not_equal_to<> differs;

} // namespace apl
} // namespace arx

#endif
