// Arrays made from a shape alone.

#ifndef ARX_CREATE_HPP
#define ARX_CREATE_HPP

#include "axes.hpp"
#include "loops.hpp"

namespace arx {

/// 0, 1, ... up to `count`, which is left out.
template <Scalar T = Int, Index N> Array<T, dyn> iota(const N &count) {
  return imap(count, [](Int i) { return static_cast<T>(i); });
}

/// The array of this shape with `value` at each index.
template <detail::IndexPart Shape, Scalar T>
auto full(const Shape &shape, const T &value) {
  return imap(detail::join_all(shape), [&](const auto &) { return value; });
}

/// `full(e0, e1, ..., value)`.
template <detail::IndexPart First, detail::IndexPart Second, Scalar Next,
          Scalar... Rest>
auto full(const First &first, const Second &second, const Next &next,
          const Rest &...rest) {
  return arx::full(detail::join_all(first, second), next, rest...);
}

template <Scalar T = float, detail::IndexPart... Parts>
auto zeros(const Parts &...shape) {
  return arx::full(detail::join_all(shape...), T(0));
}

template <Scalar T = float, detail::IndexPart... Parts>
auto ones(const Parts &...shape) {
  return arx::full(detail::join_all(shape...), T(1));
}

/// The same three with the shape in braces.
template <std::size_t R, Scalar T>
auto full(const Int (&shape)[R], const T &value) {
  return arx::full(detail::braced(shape), value);
}

template <Scalar T = float, std::size_t R> auto zeros(const Int (&shape)[R]) {
  return arx::full(shape, T(0));
}

template <Scalar T = float, std::size_t R> auto ones(const Int (&shape)[R]) {
  return arx::full(shape, T(1));
}

} // namespace arx

#endif
