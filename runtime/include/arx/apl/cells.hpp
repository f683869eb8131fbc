// APL's operators that apply a function to cells: each, the outer product and
// the rank operator. Arrays that the function returns have their axes appended.

#ifndef ARX_APL_CELLS_HPP
#define ARX_APL_CELLS_HPP

#include "../contracts.hpp"
#include "../create.hpp"
#include "operands.hpp"

namespace arx {
namespace detail {

/// The number of axes above the cells of rank `cell` in an array of this rank.
constexpr Int frame_rank(Int cell, Int rank) {
  if (cell < 0)
    return -cell < rank ? -cell : rank;
  return cell < rank ? rank - cell : 0;
}

template <Int Cell, AnyArray A> auto frame_of(const A &a) {
  constexpr Int r = rank_v<A>;
  return primitive::slice<(r == any_rank ? r : frame_rank(Cell, r))>(
      a.shape(), 0, frame_rank(Cell, a.rank()));
}

/// The cell at an index of the frame to which that of `a` extends.
template <Int Cell, AnyArray A, Int R>
auto cell_at(const A &a, const Vec<R> &index) {
  if constexpr (Cell == 0) {
    return operand_at(a, index);
  } else {
    const auto frame = frame_of<Cell>(a);
    const auto cell = a.sub(
        primitive::slice<axes_in<decltype(frame)>>(index, 0, frame.size()));
    if constexpr (rank_v<decltype(cell)> == 0)
      return cell.element(Vec<0>());
    else
      return cell;
  }
}

/// An array of ones with the cells of `a`, and one of them on each outer axis.
template <Int Cell, AnyArray A> auto prototype(const A &a) {
  const Int outer = frame_rank(Cell, a.rank());
  return ones<number_t<A>>(primitive::build<rank_v<A>>(
      a.rank(), [&](Int k) { return k < outer ? 1 : a.extent(k); }));
}

/// `imap(frame, f)`. If there is no cell, the plugin knows what shape they
/// would have had, and ordinary code asks `sample`, as APL does.
template <Int R, class F, class Sample>
auto over_frame(const Vec<R> &frame, const F &f, const Sample &sample) {
  using Result = decltype(imap(frame, f));
  if constexpr (!Scalar<decltype(f(frame))>)
    if (!extracted() && product(frame) == 0)
      return Result(join_all(frame, operand_shape(sample())));
  return imap(frame, f);
}

template <Int... Cell, class F, AnyArray... A>
auto per_cell(const char *subject, const F &f, const A &...a) {
  const auto frame = extended_shape(subject, frame_of<Cell>(a)...);
  return disclose(over_frame(
      frame, [&](const auto &index) { return f(cell_at<Cell>(a, index)...); },
      [&] { return f(cell_at<Cell>(prototype<Cell>(a), 0 * frame)...); }));
}

} // namespace detail

namespace apl {

/// `f¨x` and `x f¨y`.
template <class F, detail::Operand... T>
  requires(sizeof...(T) > 0 && detail::ranks_extend<T...>())
auto each(const F &f, const T &...x) {
  return detail::per_cell<(0 * sizeof(T))...>("the operands of 'each'", f,
                                              detail::as_array(x)...);
}

/// `x∘.f y`
template <class F, detail::Operand X, detail::Operand Y>
auto outer(const F &f, const X &x, const Y &y) {
  const auto &a = detail::as_array(x);
  const auto &b = detail::as_array(y);
  return detail::disclose(detail::over_frame(
      arx::concat(a.shape(), b.shape()),
      [&](const auto &index) {
        namespace primitive = detail::primitive;
        return f(a.element(primitive::slice<detail::operand_rank<X>>(index, 0,
                                                                     a.rank())),
                 b.element(primitive::slice<detail::operand_rank<Y>>(
                     index, a.rank(), b.rank())));
      },
      [&] { return f(detail::number_t<X>(1), detail::number_t<Y>(1)); }));
}

/// `(f⍤Cell)x`: `f` of each sub-array made of the last `Cell` axes, or of all
/// but the first `-Cell`.
template <Int Cell, class F, detail::Operand T>
auto at_rank(const F &f, const T &x) {
  return detail::per_cell<Cell>("the frame of 'at_rank'", f,
                                detail::as_array(x));
}

/// `x(f⍤Left Right)y`. The axes above the cells agree, unless one has none.
template <Int Left, Int Right = Left, class F, detail::Operand X,
          detail::Operand Y>
auto at_rank(const F &f, const X &x, const Y &y) {
  return detail::per_cell<Left, Right>(
      "the frames of 'at_rank'", f, detail::as_array(x), detail::as_array(y));
}

} // namespace apl
} // namespace arx

#endif
