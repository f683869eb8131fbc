// Writes vectors and arrays to a stream, in nested brackets.

#ifndef ARX_PRINT_HPP
#define ARX_PRINT_HPP

#include "array.hpp"

#include <iosfwd>

namespace arx {
namespace detail {

template <class Stream, class Item>
void print_list(Stream &out, Int length, const Item &item) {
  out << '[';
  for (Int i = 0; i < length; ++i)
    out << (i == 0 ? "" : ", ") << item(i);
  out << ']';
}

} // namespace detail

template <class Char, class Traits, Int R>
std::basic_ostream<Char, Traits> &
operator<<(std::basic_ostream<Char, Traits> &out, const Vec<R> &v) {
  detail::print_list(out, v.size(), v);
  return out;
}

/// Elements of one byte are written as numbers.
template <class Char, class Traits, AnyArray A>
std::basic_ostream<Char, Traits> &
operator<<(std::basic_ostream<Char, Traits> &out, const A &array) {
  const StridedView<element_t<A>, dyns> a = array;
  if (a.rank() == 0)
    out << +a.element(Vec<0>());
  else
    detail::print_list(out, a.extent(0), [&](Int i) { return a.sub(i); });
  return out;
}

} // namespace arx

#endif
