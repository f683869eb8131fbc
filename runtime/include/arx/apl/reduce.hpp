// APL's operators that reduce: reduce, its windowed form, scan and the inner
// product. All go from right to left, unless the order cannot matter.

#ifndef ARX_APL_REDUCE_HPP
#define ARX_APL_REDUCE_HPP

#include "../scan.hpp"
#include "functions.hpp"
#include "operands.hpp"

namespace arx {
namespace detail {

template <class Op> void need_terms(Int count, const char *subject) {
  if constexpr (!HasNeutral<Op>)
    primitive::need(Fault::shape, count > 0, subject,
                    "positive, as a function with no neutral element needs",
                    count);
}

/// `term(0) op (term(1) op (... term(count - 1)))`.
template <class Op, class F>
auto reduce_terms(const Op &op, Int count, const F &term) {
  using T = reduced_t<Op, decltype(term(count))>;
  const auto typed = [&](Int i) { return static_cast<T>(term(i)); };
  const auto apply = [&](T x, T y) { return static_cast<T>(op(x, y)); };
  if constexpr (Unordered<Op, T>) {
    return arx::reduce(apply, neutral_of<Op, T>(), count, typed);
  } else {
    if constexpr (HasNeutral<Op>)
      if (count == 0)
        return neutral_of<Op, T>();
    T total = typed(count - 1);
    for (Int i = count - 2; i >= 0; --i)
      total = apply(typed(i), total);
    return total;
  }
}

/// The reductions of `count(i)` elements on an axis, the `j`th of which is at
/// `source(i, j)`, for each `i` below `length`.
template <class Op, AnyArray A, class Count, class Source>
auto reduce_runs(const Op &op, const A &a, Int axis, Int length,
                 const Count &count, const Source &source) {
  return imap(set_axis(a.shape(), axis, length), [&](const auto &index) {
    const Int i = index[axis];
    return reduce_terms(op, count(i), [&](Int j) {
      return a.element(set_axis(index, axis, source(i, j)));
    });
  });
}

template <class F, class G, AnyArray A, AnyArray B>
auto inner_product(const F &f, const G &g, const A &a, const B &b) {
  const Int last = a.rank() - 1;
  const Int left = a.extent(last);
  const Int right = b.extent(0);
  primitive::need(Fault::shape, left == right || left == 1 || right == 1,
                  "the last extent of the left operand of 'inner'",
                  "the first of the right", left, right);
  const bool equal = primitive::known(left == right);
  const Int count = !equal && left == 1 ? right : left;
  need_terms<F>(count, "the length of the axis of 'inner'");
  return imap(remove_axis(a.shape(), last), remove_axis(b.shape(), 0),
              [&](const auto &i, const auto &j) {
                return reduce_terms(f, count, [&](Int k) {
                  return g(
                      a.element(join_all(i, !equal && left == 1 ? 0 : k)),
                      b.element(join_all(!equal && right == 1 ? 0 : k, j)));
                });
              });
}

} // namespace detail

namespace apl {

/// `op/x`, on the last axis unless another is named. A scalar stays as it is.
template <class Op, detail::Operand T>
auto reduce(const Op &op, const T &x, detail::Axis on = along(-1)) {
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'reduce'");
  const Int length = a.extent(axis);
  detail::need_terms<Op>(length, "the length of the axis of 'reduce'");
  return detail::disclose(
      imap(detail::remove_axis(a.shape(), axis), [&](const auto &others) {
        return detail::reduce_terms(op, length, [&](Int i) {
          return a.element(detail::insert_axis(others, axis, i));
        });
      }));
}

/// `op⌿x`
template <class Op, detail::Operand T>
auto reduce_first(const Op &op, const T &x) {
  return apl::reduce(op, x, along(0));
}

/// `window op/x`: the reduction of each run of `|window|` neighbours, which is
/// reversed first if `window` is negative.
template <class Op, detail::Operand T>
auto reduce_window(Int window, const Op &op, const T &x,
                   detail::Axis on = along(-1)) {
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'reduce_window'");
  const Int length = a.extent(axis);
  detail::primitive::need(detail::Fault::shape,
                          -length - 1 <= window && window <= length + 1,
                          "the window of 'reduce_window'",
                          "within the length plus 1", window, length);
  const Int width = window < 0 ? -window : window;
  detail::need_terms<Op>(width, "the window of 'reduce_window'");
  return detail::reduce_runs(
      op, a, axis, length - width + 1, [&](Int) { return width; },
      [&](Int i, Int j) { return window < 0 ? i + width - 1 - j : i + j; });
}

/// `op\a`: the reduction of each prefix. It takes linear time for the functions
/// that are known to be associative, and quadratic time for the others.
template <class Op, class A>
  requires detail::HasAxes<A> && detail::Outranks<A>
auto scan(const Op &op, const A &x, detail::Axis on = along(-1)) {
  using T = detail::reduced_t<Op, element_t<A>>;
  const auto &a = detail::with_axes(x);
  const Int axis = position_of(on, a.rank(), "the axis of 'scan'");
  const auto totals = [&] {
    if constexpr (detail::Unordered<Op, T>)
      return detail::scan_axis<T>(op, [](T first) { return first; }, a, on);
    else
      return detail::reduce_runs(
          op, a, axis, a.extent(axis), [](Int i) { return i + 1; },
          [](Int, Int j) { return j; });
  }();
  // This takes away the axis that a scalar was given.
  return imap(x.shape(), [&](const auto &index) {
    return totals.element(detail::primitive::build<rank_v<A>>(
        a.rank(), [&](Int k) { return x.rank() == 0 ? 0 : index[k]; }));
  });
}

template <class Op, detail::Operand T>
  requires(!detail::HasAxes<T>)
auto scan(const Op &op, const T &x, detail::Axis on = along(-1)) {
  if constexpr (Vector<T>)
    return apl::scan(op, detail::as_array(x), on);
  else
    return apl::reduce(op, x, on);
}

/// `op⍀x`
template <class Op, detail::Operand T>
auto scan_first(const Op &op, const T &x) {
  return apl::scan(op, x, along(0));
}

/// `x f.g y`: pairs the last axis of `x` with the first of `y` by `g`, and
/// reduces it by `f`. A scalar, or an axis of one element, extends.
template <class F, class G, detail::Operand X, detail::Operand Y>
auto inner(const F &f, const G &g, const X &x, const Y &y) {
  return detail::disclose(
      detail::inner_product(f, g, detail::with_axes(x), detail::with_axes(y)));
}

} // namespace apl
} // namespace arx

#endif
