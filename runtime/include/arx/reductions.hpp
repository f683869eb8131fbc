// Reductions of a whole array, or along one axis. None has a precondition on
// the size: an empty array gives the operation's neutral value.

#ifndef ARX_REDUCTIONS_HPP
#define ARX_REDUCTIONS_HPP

#include "axes.hpp"
#include "maths.hpp"

#include <limits>

namespace arx {
namespace detail {

/// The elements on one axis, at an index of the other axes.
template <AnyArray A, Int R>
auto lane(const A &a, Int axis, const Vec<R> &others) {
  return imap(a.extent(axis),
              [&](Int i) { return a.element(insert_axis(others, axis, i)); });
}

/// `f` of each lane on an axis, which the result lacks.
template <AnyArray A, class F>
auto per_lane(const A &a, Axis on, const char *subject, const F &f) {
  const Int axis = position_of(on, a.rank(), subject);
  return imap(remove_axis(a.shape(), axis),
              [&](const auto &others) { return f(lane(a, axis, others)); });
}

/// The neutral value of `minimum`. `-ffast-math` promises that none is
/// infinite.
template <class T> constexpr T top() {
  if constexpr (std::is_floating_point_v<T> && __FINITE_MATH_ONLY__ == 0)
    return std::numeric_limits<T>::infinity();
  else
    return std::numeric_limits<T>::max();
}

/// The neutral value of `maximum`.
template <class T> constexpr T bottom() {
  if constexpr (std::is_floating_point_v<T>)
    return -top<T>();
  else
    return std::numeric_limits<T>::lowest();
}

/// The first row-major position of an extreme element or a NaN, or 0 if the
/// array is empty.
template <AnyArray A> Int position_of_extreme(const A &a, number_t<A> extreme) {
  const Int last = a.size() - 1;
  const Int first =
      reduce([](Int i, Int j) { return std::min(i, j); }, last, a.shape(),
             [&](const Vec<rank_v<A>> &index) {
               const number_t<A> x = a.element(index);
               const Int position = primitive::ravel(index, a.shape());
               return x == extreme || x != x ? position : last;
             });
  // Spelling out the range spares the prover an induction.
  return std::max<Int>(std::min(first, last), 0);
}

template <AnyArray A> auto mean_of(const A &a) {
  using T =
      std::conditional_t<std::is_same_v<number_t<A>, float>, float, double>;
  return static_cast<T>(arx::sum(a)) / static_cast<T>(a.size());
}

template <AnyArray A> auto dot_of(const A &a, const A &b) {
  using T = sum_t<element_t<A>>;
  return arx::sum(elementwise(
      "the operands of 'dot'", [](T x, T y) { return x * y; }, a, b));
}

/// `T`, in a form that waits for the template that mentions it to be used.
template <class T, class Dependent>
using fixed_t = std::enable_if_t<std::is_same_v<T, Dependent>, T>;

} // namespace detail

/// Whether every element is true, or not 0. The prover reads it as "for all".
template <AnyArray A> bool all(const A &a) {
  return reduce([](bool x, bool y) -> bool { return x & y; }, true, a.shape(),
                [&](const Vec<rank_v<A>> &index) {
                  return static_cast<bool>(a.element(index));
                });
}

template <AnyArray A> bool any(const A &a) {
  return reduce([](bool x, bool y) -> bool { return x | y; }, false, a.shape(),
                [&](const Vec<rank_v<A>> &index) {
                  return static_cast<bool>(a.element(index));
                });
}

/// Integers are multiplied in 64 bits.
template <AnyArray A> auto product(const A &a) {
  using T = detail::sum_t<element_t<A>>;
  return reduce([](T x, T y) { return x * y; }, T(1), a);
}

/// The greatest element: NaN if any is, and +0 rather than -0. For an empty
/// array it is minus infinity, or the lowest integer of the type.
template <AnyArray A> auto max(const A &a) {
  using T = detail::number_t<A>;
  return reduce([](T x, T y) { return detail::primitive::maximum(x, y); },
                detail::bottom<T>(), a);
}

/// The mirror image of `max`.
template <AnyArray A> auto min(const A &a) {
  using T = detail::number_t<A>;
  return reduce([](T x, T y) { return detail::primitive::minimum(x, y); },
                detail::top<T>(), a);
}

/// The row-major position of the first NaN, or else of the first greatest
/// element. It is proved below the size unless that is 0, and is then 0.
template <AnyArray A> Int argmax(const A &a) {
  return detail::position_of_extreme(a, arx::max(a));
}

template <AnyArray A> Int argmin(const A &a) {
  return detail::position_of_extreme(a, arx::min(a));
}

// `dot(a, b)` is the sum of the products of two arrays of rank 1, and `mean(a)`
// is NaN for an empty array. Programs often have kernels of their own with
// these names. Ours convert their arguments and are templates, so the user's
// win.
#define ARX_YIELDING(T)                                                        \
  template <class Element = T>                                                 \
  auto dot(StridedView<detail::fixed_t<T, Element>, dyn> a,                    \
           StridedView<detail::fixed_t<T, Element>, dyn> b) {                  \
    return detail::dot_of(a, b);                                               \
  }                                                                            \
  template <class Element = T>                                                 \
  auto mean(StridedView<detail::fixed_t<T, Element>, dyns> a) {                \
    return detail::mean_of(a);                                                 \
  }
ARX_YIELDING(bool)
ARX_YIELDING(char)
ARX_YIELDING(signed char)
ARX_YIELDING(unsigned char)
ARX_YIELDING(short)
ARX_YIELDING(unsigned short)
ARX_YIELDING(int)
ARX_YIELDING(unsigned)
ARX_YIELDING(long)
ARX_YIELDING(unsigned long)
ARX_YIELDING(long long)
ARX_YIELDING(unsigned long long)
ARX_YIELDING(float)
ARX_YIELDING(double)
#undef ARX_YIELDING

template <class Op, class N, detail::HasAxes A>
auto reduce(const Op &op, const N &neutral, const A &a, detail::Axis on) {
  return detail::per_lane(a, on, "the axis of 'reduce'", [&](const auto &lane) {
    return arx::reduce(op, neutral, lane);
  });
}

#define ARX_ALONG(name)                                                        \
  template <detail::HasAxes A> auto name(const A &a, detail::Axis on) {        \
    return detail::per_lane(a, on, "the axis of '" #name "'",                  \
                            [](const auto &lane) { return arx::name(lane); }); \
  }
ARX_ALONG(sum)
ARX_ALONG(product)
ARX_ALONG(all)
ARX_ALONG(any)
ARX_ALONG(min)
ARX_ALONG(max)
ARX_ALONG(argmin)
ARX_ALONG(argmax)
ARX_ALONG(mean)
#undef ARX_ALONG

} // namespace arx

#endif
