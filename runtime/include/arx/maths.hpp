// The functions of <cmath>, and min, max and clamp, on each element.
//
// The standard's own overloads are declared here too, so that an unqualified
// `exp(x)` on a float stays in float.

#ifndef ARX_MATHS_HPP
#define ARX_MATHS_HPP

#include "elementwise.hpp"

#include <algorithm>
#include <cmath>

namespace arx {

#define ARX_UNARY(name)                                                        \
  using std::name;                                                             \
  template <AnyArray A> auto name(const A &array) {                            \
    return map([](detail::number_t<A> x) { return std::name(x); }, array);     \
  }
ARX_UNARY(exp)
ARX_UNARY(exp2)
ARX_UNARY(expm1)
ARX_UNARY(log)
ARX_UNARY(log2)
ARX_UNARY(log10)
ARX_UNARY(log1p)
ARX_UNARY(sqrt)
ARX_UNARY(cbrt)
ARX_UNARY(sin)
ARX_UNARY(cos)
ARX_UNARY(tan)
ARX_UNARY(asin)
ARX_UNARY(acos)
ARX_UNARY(atan)
ARX_UNARY(sinh)
ARX_UNARY(cosh)
ARX_UNARY(tanh)
ARX_UNARY(asinh)
ARX_UNARY(acosh)
ARX_UNARY(atanh)
ARX_UNARY(erf)
ARX_UNARY(erfc)
ARX_UNARY(tgamma)
ARX_UNARY(lgamma)
ARX_UNARY(fabs)
ARX_UNARY(floor)
ARX_UNARY(ceil)
ARX_UNARY(trunc)
ARX_UNARY(round)
ARX_UNARY(rint)
ARX_UNARY(nearbyint)
ARX_UNARY(isnan)
ARX_UNARY(isinf)
ARX_UNARY(isfinite)
ARX_UNARY(signbit)
#undef ARX_UNARY

#define ARX_BINARY(name)                                                       \
  using std::name;                                                             \
  template <class L, class R>                                                  \
    requires detail::Elementwise<L, R>                                         \
  auto name(const L &left, const R &right) {                                   \
    return detail::elementwise(                                                \
        "the operands of '" #name "'",                                         \
        [](detail::number_t<L> x, detail::number_t<R> y) {                     \
          return std::name(x, y);                                              \
        },                                                                     \
        left, right);                                                          \
  }
ARX_BINARY(atan2)
ARX_BINARY(pow)
ARX_BINARY(hypot)
ARX_BINARY(fmin)
ARX_BINARY(fmax)
ARX_BINARY(fmod)
ARX_BINARY(remainder)
ARX_BINARY(copysign)
#undef ARX_BINARY

using std::fma;
template <class A, class B, class C>
  requires detail::Elementwise<A, B, C>
auto fma(const A &a, const B &b, const C &c) {
  return detail::elementwise(
      "the operands of 'fma'",
      [](detail::number_t<A> x, detail::number_t<B> y, detail::number_t<C> z) {
        return std::fma(x, y, z);
      },
      a, b, c);
}

using std::abs;
template <AnyArray A> auto abs(const A &array) {
  return map(
      [](detail::number_t<A> x) {
        if constexpr (std::is_unsigned_v<detail::number_t<A>>)
          return x;
        else
          return std::abs(x);
      },
      array);
}

template <Int R> constexpr Vec<R> abs(const Vec<R> &v) {
  return detail::primitive::build<R>(
      v.size(), [&](Int k) { return std::max(v[k], -v[k]); });
}

namespace detail {

/// What `std::min` and `std::max` cannot take: arrays, vectors, or numbers of
/// two types.
template <class L, class R>
concept Ordered = Elementwise<L, R> || VecOperands<L, R> ||
                  (Scalar<L> && Scalar<R> && !std::is_same_v<L, R>);

/// Applies `f` to the elements, the components, or the two numbers.
template <class F, class L, class R>
constexpr auto choose(const char *subject, F f, const L &left, const R &right) {
  if constexpr (Elementwise<L, R>)
    return elementwise(subject, f, left, right);
  else if constexpr (VecOperands<L, R>)
    return pointwise(left, right, f);
  else
    return f(left, right);
}

} // namespace detail

// The leading pack leaves `max<Int>(x, y)` to the standard's overload. That one
// also accepts two arrays of one type, so a more constrained twin outranks it.
#define ARX_CHOICE(name)                                                       \
  using std::name;                                                             \
  template <int..., class L, class R>                                          \
    requires detail::Ordered<L, R>                                             \
  constexpr auto name(const L &left, const R &right) {                         \
    using T = std::common_type_t<detail::number_t<L>, detail::number_t<R>>;    \
    return detail::choose(                                                     \
        "the operands of '" #name "'",                                         \
        [](auto x, auto y) -> T {                                              \
          return std::name(static_cast<T>(x), static_cast<T>(y));              \
        },                                                                     \
        left, right);                                                          \
  }                                                                            \
  template <class A>                                                           \
    requires detail::Ordered<A, A>                                             \
  constexpr auto name(const A &left, const A &right) {                         \
    return name<0>(left, right);                                               \
  }
ARX_CHOICE(min)
ARX_CHOICE(max)
#undef ARX_CHOICE

using std::clamp;

/// `min(max(x, low), high)`.
template <int..., class X, class Low, class High>
  requires(detail::Ordered<X, Low> && detail::Operand<High>) ||
          (detail::Ordered<X, High> && detail::Operand<Low>)
constexpr auto clamp(const X &x, const Low &low, const High &high) {
  const auto raised = arx::max(x, low);
  return arx::min(raised, high);
}

template <class A>
  requires detail::Ordered<A, A>
constexpr auto clamp(const A &x, const A &low, const A &high) {
  return clamp<0>(x, low, high);
}

} // namespace arx

#endif
