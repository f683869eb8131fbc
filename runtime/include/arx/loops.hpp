// The ways to run over a shape: imap, sum, reduce and fold.

#ifndef ARX_LOOPS_HPP
#define ARX_LOOPS_HPP

#include "array.hpp"

namespace arx {
namespace detail {

template <std::size_t K, class First, class... Rest>
constexpr const auto &nth(const First &first, const Rest &...rest) {
  if constexpr (K == 0)
    return first;
  else
    return nth<K - 1>(rest...);
}

template <class... A> constexpr bool shape_then_function() {
  constexpr bool parts[] = {IndexPart<A>..., false};
  constexpr bool values[] = {(IndexPart<A> || AnyArray<A> || Scalar<A>)...,
                             true};
  std::size_t k = 0;
  while (parts[k])
    ++k;
  return k + 1 == sizeof...(A) && !values[k];
}

/// Integers and vectors that make up a shape, followed by a function.
template <class... A>
concept ShapeThenFunction = shape_then_function<A...>();

/// The piece of `index` that lies under `part` of a shape, from axis `first`.
template <class Part, Int R>
constexpr auto piece(const Vec<R> &index, Int first, const Part &part) {
  if constexpr (Index<Part>)
    return index[first];
  else
    return primitive::slice<axes_in<Part>>(index, first, part.size());
}

template <class Part> constexpr Int length_in(const Part &part) {
  if constexpr (Index<Part>)
    return 1;
  else
    return part.size();
}

/// Calls `f` on an index, in pieces like those of its shape. A function of
/// integers may also be given its shape as one vector.
template <class F, Int R, std::size_t... K, class... Parts>
constexpr auto call_as_given(const F &f, const Vec<R> &index,
                             std::index_sequence<K...>, const Parts &...parts) {
  if constexpr ((Index<Parts> && ...)) {
    return f(index[K]...);
  } else if constexpr (sizeof...(Parts) > 1) {
    const auto first = [&](std::size_t k) {
      return ((K < k ? length_in(parts) : 0) + ...);
    };
    return f(piece(index, first(K), parts)...);
  } else if constexpr (R == any_rank ||
                       std::is_invocable_v<const F &, Vec<R>>) {
    return f(Vec<R>(index));
  } else {
    return [&]<std::size_t... J>(std::index_sequence<J...>) {
      return f(index[J]...);
    }(std::make_index_sequence<R>());
  }
}

/// Calls `use(shape, g)`, where `g` takes one vector, for the arguments of an
/// `imap`: the parts of a shape, and then a function of such parts.
template <class Use, class... A> auto over_shape(Use use, const A &...a) {
  return [&]<std::size_t... K>(std::index_sequence<K...> parts) {
    const auto &f = nth<sizeof...(K)>(a...);
    return use(join_all(nth<K>(a...)...), [&](const auto &index) {
      return call_as_given(f, index, parts, nth<K>(a...)...);
    });
  }(std::make_index_sequence<sizeof...(A) - 1>());
}

/// A vector as an array of rank 1. Anything else stays as it is.
template <class T> auto as_cell(T value) {
  if constexpr (Vector<T>)
    return Array<Int, dyn>(primitive::generate<Int>(
        Vec<1>(value.size()), [&](const Vec<1> &k) { return value[k[0]]; }));
  else
    return value;
}

template <Int R, class F> auto imap_over(const Vec<R> &shape, const F &f) {
  using Cell = decltype(as_cell(f(shape)));
  if constexpr (AnyArray<Cell>) {
    using T = element_t<Cell>;
    return ArrayOf<T, rank_sum(R, rank_v<Cell>)>(
        primitive::nest<T, rank_v<Cell>>(
            shape, [&](const Vec<R> &index) { return as_cell(f(index)); }));
  } else {
    static_assert(Scalar<Cell>, "an imap's function returns a number or array");
    return ArrayOf<Cell, R>(primitive::generate<Cell>(
        shape, [&](const Vec<R> &index) -> Cell { return f(index); }));
  }
}

/// Integers are added in 64 bits.
template <class T, class P = std::remove_cvref_t<T>>
using sum_t = std::conditional_t<
    std::is_floating_point_v<P>, P,
    std::conditional_t<std::is_unsigned_v<P> && sizeof(P) >= sizeof(int),
                       std::uint64_t, Int>>;

template <Int R, class F> auto sum_over(const Vec<R> &shape, const F &f) {
  using Term = decltype(f(shape));
  if constexpr (AnyArray<Term>) {
    primitive::need(Fault::shape, primitive::element_count(shape) > 0,
                    "the number of arrays in a 'sum'", "at least 1");
    const auto terms = imap_over(shape, f);
    const auto inner = primitive::slice<rank_v<Term>>(
        terms.shape(), shape.size(), terms.rank() - shape.size());
    return imap_over(inner, [&](const auto &at) {
      return sum_over(shape, [&](const Vec<R> &index) {
        return terms.element(primitive::join(index, at));
      });
    });
  } else {
    using T = sum_t<Term>;
    return primitive::combine(
        shape, T{}, [&](const Vec<R> &index) -> T { return f(index); },
        [](T x, T y) { return x + y; });
  }
}

template <class Op, class N, Int R, class F>
auto reduce_over(const Op &op, const N &neutral, const Vec<R> &shape,
                 const F &f) {
  using Term = std::remove_cvref_t<decltype(f(shape))>;
  using Wide = typename std::conditional_t<
      Scalar<Term> && Scalar<N>, std::common_type<Term, std::remove_cvref_t<N>>,
      std::type_identity<Term>>::type;
  // A neutral value like 0 or 1.0 is written without care for its type.
  using Operand =
      std::conditional_t<std::is_floating_point_v<Term>, Term, Wide>;
  using T = std::conditional_t<
      std::is_same_v<Operand, bool>, bool,
      std::remove_cvref_t<std::invoke_result_t<const Op &, Operand, Operand>>>;
  return primitive::combine(
      shape, static_cast<T>(neutral),
      [&](const Vec<R> &index) { return static_cast<T>(f(index)); },
      [&](const T &x, const T &y) { return static_cast<T>(op(x, y)); });
}

/// What `fold` keeps its state in: an array that it owns, with no size names.
template <class T> struct State {
  using type = std::remove_cvref_t<T>;
};
template <AnyArray A> struct State<A> {
  using type = ArrayOf<element_t<A>, rank_v<A>>;
};
template <class T> using state_t = typename State<std::remove_cvref_t<T>>::type;

} // namespace detail

/// `imap(e0, e1, ..., f)` or `imap(vec, f)`: the array of that shape with
/// `f(index)` at each index. If `f` returns arrays, all of one shape, their
/// axes are appended.
template <class... A>
  requires detail::ShapeThenFunction<A...>
auto imap(const A &...shape_and_f) {
  return detail::over_shape(
      [](const auto &shape, const auto &f) {
        return detail::imap_over(shape, f);
      },
      shape_and_f...);
}

/// As `imap(outer, f)` for an `f` that returns arrays of the shape `inner`. The
/// result has that shape with or without the plugin, even if `outer` is empty.
template <Int R, Int S, class F>
auto stack(const Vec<R> &outer, const Vec<S> &inner, const F &f) {
  using T = element_t<decltype(f(outer))>;
  return ArrayOf<T, detail::rank_sum(R, S)>(
      detail::primitive::stack<T>(outer, inner, f));
}

/// `sum(e0, ..., f)` or `sum(vec, f)`: the total of `f(index)`, in any order.
template <class... A>
  requires detail::ShapeThenFunction<A...>
auto sum(const A &...shape_and_f) {
  return detail::over_shape(
      [](const auto &shape, const auto &f) {
        return detail::sum_over(shape, f);
      },
      shape_and_f...);
}

template <AnyArray A> auto sum(const A &array) {
  return detail::sum_over(
      array.shape(), [&](const auto &index) { return array.element(index); });
}

/// Combines the elements by an associative and commutative `op`, in any order.
template <class Op, class N, AnyArray A>
auto reduce(const Op &op, const N &neutral, const A &array) {
  return detail::reduce_over(
      op, neutral, array.shape(),
      [&](const auto &index) { return array.element(index); });
}

/// Likewise for `f(index)`, which may be a pair, tuple or struct of numbers.
template <class Op, class N, class... A>
  requires(sizeof...(A) > 1 && detail::ShapeThenFunction<A...>)
auto reduce(const Op &op, const N &neutral, const A &...shape_and_f) {
  return detail::over_shape(
      [&](const auto &shape, const auto &f) {
        return detail::reduce_over(op, neutral, shape, f);
      },
      shape_and_f...);
}

/// `state = f(state, i)` for each `i` below `count`, in order. A number takes
/// the type that `f` returns, so `fold(n, 0, f)` may add floats.
template <class T, class F> auto fold(Int count, T &&initial, const F &f) {
  using Given = detail::state_t<T>;
  constexpr bool moves = std::is_invocable_v<const F &, Given, Int>;
  using Argument = std::conditional_t<moves, Given &&, Given &>;
  using State = std::conditional_t<
      Scalar<Given>,
      detail::state_t<std::invoke_result_t<const F &, Argument, Int>>, Given>;
  detail::primitive::need(detail::Fault::shape, count >= 0,
                          "the count of a 'fold'", "at least 0", count);
  auto state = static_cast<State>(std::forward<T>(initial));
  for (Int i = 0; i < count; ++i)
    state = State(
        f(static_cast<std::conditional_t<moves, State &&, State &>>(state),
          Int{i}));
  return state;
}

} // namespace arx

#endif
