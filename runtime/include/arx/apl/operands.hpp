// In APL everything is an array: makes arrays of numbers and vectors, and
// vectors of arrays.

#ifndef ARX_APL_OPERANDS_HPP
#define ARX_APL_OPERANDS_HPP

#include "../axes.hpp"
#include "../elementwise.hpp"

namespace arx::detail {

/// Always true. A function that adds this to the constraints of its namesake in
/// `arx` outranks it.
template <class T>
concept Outranks = true;

template <Operand T> decltype(auto) as_array(const T &x) {
  if constexpr (AnyArray<T>)
    return x;
  else if constexpr (Vector<T>)
    return as_cell(Vec<axes_in<T>>(x));
  else
    return Array<T>(x);
}

/// A result whose type has rank 0 is given as a number.
template <AnyArray A> auto disclose(A array) {
  if constexpr (rank_v<A> == 0)
    return array.element(Vec<0>());
  else
    return array;
}

/// An integer, a vector, or an array of integers of rank 1.
template <class T>
concept IntegerList =
    IndexPart<T> || (ArrayOfRank<T, 1> && std::integral<number_t<T>>);

/// A list of integers and then any operand. A function that takes these as a
/// pack yields to a namesake in `arx` that reads them as an array and then a
/// count.
template <class... A> inline constexpr bool list_and_operand = false;
template <IntegerList L, Operand R>
inline constexpr bool list_and_operand<L, R> = true;

template <IntegerList T> auto as_vec(const T &list) {
  if constexpr (IndexPart<T>) {
    return join_all(list);
  } else {
    primitive::need(Fault::shape, list.rank() == 1 && list.size() <= max_rank,
                    "an array that lists axes", "of rank 1 and within max_rank",
                    list.shape());
    return primitive::build<any_rank>(list.extent(0), [&](Int k) {
      return static_cast<Int>(list.element(Vec<1>(k)));
    });
  }
}

/// The array itself, unless its rank is 0: then `rank` axes of one element.
template <Int Rank = 1, Operand T>
decltype(auto) with_axes(const T &x, Int rank = Rank) {
  constexpr Int own = operand_rank<T>;
  if constexpr (own > 0) {
    return as_array(x);
  } else {
    const auto &a = as_array(x);
    const auto shape = primitive::build<(own == 0 ? Rank : any_rank)>(
        a.rank() == 0 ? rank : a.rank(),
        [&](Int k) { return extent_or_one(a.shape(), k); });
    return imap(shape, [&](const auto &index) {
      return a.element(primitive::slice<own>(index, 0, a.rank()));
    });
  }
}

/// `|count|`, which stays too great for an extent where it would overflow.
constexpr Int magnitude(Int count) {
  return count >= 0 ? count : count < -max_elements ? max_elements + 1 : -count;
}

} // namespace arx::detail

#endif
