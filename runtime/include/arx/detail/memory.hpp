// The memory behind every array type, and the primitives that reach into it.

#ifndef ARX_DETAIL_MEMORY_HPP
#define ARX_DETAIL_MEMORY_HPP

#include "../vec.hpp"
#include "allocate.hpp"

#include <cstring>
#include <initializer_list>

namespace arx::detail {

enum class Hold : std::uint8_t { borrowed, owned, strided };

/// Elements of type `T`, with a valid shape. Generated code reads
/// and writes these layouts.
template <class T, Int R, Hold H> struct Memory;

template <class T, Int R> struct Memory<T, R, Hold::borrowed> {
  T *data;
  Vec<R> shape;
};

template <class T, Int R> struct Memory<T, R, Hold::strided> {
  T *data;
  Vec<R> shape;
  Vec<R> strides;
};

template <class T, Int R> struct Memory<T, R, Hold::owned> {
  T *data = nullptr;
  Vec<R> shape = no_elements();

  /// Leaves the elements uninitialised.
  explicit Memory(const Vec<R> &extents) : shape(extents) {
    if (primitive::element_count(shape) > 0)
      data = static_cast<T *>(allocate(bytes()));
  }
  Memory(const Memory &other) : Memory(other.shape) {
    if (data)
      std::memcpy(data, other.data, bytes());
  }
  Memory(Memory &&other) noexcept { take(other); }
  template <Int S> explicit Memory(Memory<T, S, Hold::owned> &&other) {
    take(other);
  }
  Memory &operator=(Memory other) noexcept {
    std::swap(data, other.data);
    std::swap(shape, other.shape);
    return *this;
  }
  ~Memory() { deallocate(data); }

  static constexpr Vec<R> no_elements() {
    if constexpr (R == any_rank)
      return Vec<R>(0);
    else
      return {};
  }

private:
  std::size_t bytes() const {
    return static_cast<std::size_t>(primitive::element_count(shape)) *
           sizeof(T);
  }

  /// What is moved from has no elements, unless its rank of 0 forbids that.
  template <Int S> void take(Memory<T, S, Hold::owned> &other) {
    shape = other.shape;
    if constexpr (S == 0) {
      data = static_cast<T *>(allocate(sizeof(T)));
      *data = *other.data;
    } else {
      data = std::exchange(other.data, nullptr);
      other.shape = other.no_elements();
    }
  }
};

template <class T, Int R> using Owned = Memory<T, R, Hold::owned>;
template <class T, Int R> using Borrowed = Memory<T, R, Hold::borrowed>;

/// The steps between neighbours on each axis.
template <class T, Int R, Hold H>
constexpr Vec<R> strides_of(const Memory<T, R, H> &memory) {
  if constexpr (H == Hold::strided) {
    return memory.strides;
  } else {
    Vec<R> strides = memory.shape;
    Int step = 1;
    for (Int k = strides.size() - 1; k >= 0; --k) {
      strides[k] = step;
      step *= memory.shape[k];
    }
    return strides;
  }
}

/// The address at an index, or the prefix of one, that is within the shape.
template <class T, Int R, Hold H, Int S>
T *address(const Memory<T, R, H> &memory, const Vec<S> &prefix) {
  Int offset = 0;
  if constexpr (H == Hold::strided) {
    if (primitive::element_count(memory.shape) > 0)
      for (Int k = 0; k < prefix.size(); ++k)
        offset += prefix[k] * memory.strides[k];
  } else {
    for (Int k = 0; k < memory.shape.size(); ++k)
      offset = offset * memory.shape[k] + (k < prefix.size() ? prefix[k] : 0);
  }
  return memory.data + offset;
}

/// Calls `f` on each index of a shape, in row-major order.
template <Int R, class F> void for_each_index(const Vec<R> &shape, F &&f) {
  const Int count = primitive::element_count(shape);
  Vec<R> index = primitive::build<R>(shape.size(), [](Int) { return 0; });
  for (Int done = 0; done < count; ++done) {
    f(std::as_const(index));
    for (Int k = shape.size() - 1; k >= 0 && ++index[k] == shape[k]; --k)
      index[k] = 0;
  }
}

namespace primitive {

template <class T, Int R, Hold H>
const Vec<R> &shape_of(const Memory<T, R, H> &memory) {
  return memory.shape;
}

/// The element at a whole index, as a `T` or a `const T`.
template <class Element, class T, Int R, Hold H, Int S>
Element &element(const Memory<T, R, H> &memory, const Vec<S> &index) {
  if (index.size() != memory.shape.size()) [[unlikely]]
    fail("the index ", index, " has not the rank of the shape ", memory.shape);
  within(index, memory.shape);
  return *address(memory, index);
}

/// The same memory at a prefix of an index, with `Rank` axes left.
template <Int Rank, Hold As, class T, Int R, Hold H, Int S>
Memory<T, Rank, As> borrow(const Memory<T, R, H> &memory,
                           const Vec<S> &prefix) {
  static_assert(As == Hold::strided || H != Hold::strided);
  within(prefix, memory.shape);
  const Int left = memory.shape.size() - prefix.size();
  const Vec<Rank> shape = slice<Rank>(memory.shape, prefix.size(), left);
  if constexpr (As == Hold::strided)
    return {address(memory, prefix), shape,
            slice<Rank>(strides_of(memory), prefix.size(), left)};
  else
    return {address(memory, prefix), shape};
}

/// New memory with `f(index)` at each index.
template <class T, Int R, class F>
Owned<T, R> generate(const Vec<R> &shape, F f) {
  Owned<T, R> result(shape);
  T *next = result.data;
  for_each_index(
      shape, [&](const Vec<R> &index) { *next++ = detail::call<T>(f, index); });
  return result;
}

/// New memory with the array `f(index)`, of shape `inner`, at each index.
template <class T, Int R, Int S, class F>
Owned<T, rank_sum(R, S)> stack(const Vec<R> &outer, const Vec<S> &inner, F f) {
  Owned<T, rank_sum(R, S)> result(join(outer, inner));
  T *next = result.data;
  for_each_index(outer, [&](const Vec<R> &index) {
    const auto cell = detail::call<decltype(f(index))>(f, index);
    agree(inner, cell.shape(), "the arrays in an 'imap'");
    for_each_index(inner, [&](const Vec<S> &at) {
      *next++ = element<T>(cell.memory(), at);
    });
  });
  return result;
}

/// As `stack`, with the shape of the first array. If there is none, this gives
/// zeros for the extents that are not in its type, where extracted code gives
/// the shape it would have had.
template <class T, Int S, Int R, class F>
Owned<T, rank_sum(R, S)> nest(const Vec<R> &outer, F f) {
  if (element_count(outer) == 0)
    return stack<T>(outer, Vec<S>(decltype(f(outer))::least_shape()), f);
  const Vec<R> first = unravel(0, outer);
  return stack<T>(
      outer, Vec<S>(detail::call<decltype(f(first))>(f, first).shape()), f);
}

template <class T> Owned<T, 1> literal(std::initializer_list<T> elements) {
  return generate<T>(Vec<1>(elements.size()),
                     [&](const Vec<1> &i) { return elements.begin()[i[0]]; });
}

template <class T>
Owned<T, 2> literal(std::initializer_list<std::initializer_list<T>> rows) {
  const std::size_t width = rows.size() == 0 ? 0 : rows.begin()->size();
  for (const auto &row : rows)
    agree(Vec<1>(width), Vec<1>(row.size()), "the rows of an array");
  return generate<T>(Vec<2>(rows.size(), width), [&](const Vec<2> &i) {
    return rows.begin()[i[0]].begin()[i[1]];
  });
}

/// Copies all that `from` holds now into `to`, which may overlap it.
template <class T, Int R, Hold H, Int S, Hold G>
void assign(const Memory<T, R, H> &to, const Memory<T, S, G> &from) {
  agree(to.shape, from.shape, "the two sides of '='");
  if (element_count(to.shape) == 0)
    return;
  const Owned<T, S> before = generate<T>(
      from.shape, [&](const Vec<S> &index) { return *address(from, index); });
  const T *next = before.data;
  for_each_index(to.shape,
                 [&](const Vec<R> &index) { *address(to, index) = *next++; });
}

/// Combines `f(index)` over a shape. Runs are added up like the digits of a
/// binary counter, so that rounding error grows with the logarithm of the size.
template <class T, Int R, class F, class Op>
T combine(const Vec<R> &shape, const T &neutral, F f, Op op) {
  constexpr Int run_length = 16;
  T runs[64];
  int depth = 0;
  Int count = 0;
  T total = neutral;
  for_each_index(shape, [&](const Vec<R> &index) {
    total = detail::call<T>(op, total, detail::call<T>(f, index));
    if (++count % run_length != 0)
      return;
    for (Int full = count / run_length; full % 2 == 0; full /= 2)
      total = op(runs[--depth], total);
    runs[depth++] = std::exchange(total, neutral);
  });
  while (depth > 0)
    total = op(runs[--depth], total);
  return total;
}

/// The greater of two numbers: NaN if either is, and +0 rather than -0. Unlike
/// `std::max`, it is associative and commutative.
template <class T> T maximum(T x, T y) {
  if constexpr (std::is_floating_point_v<T>)
    if (y != y || (x == y && __builtin_signbit(x)))
      return y;
  return x < y ? y : x;
}

/// The mirror image of `maximum`.
template <class T> T minimum(T x, T y) {
  if constexpr (std::is_floating_point_v<T>)
    if (y != y || (x == y && __builtin_signbit(y)))
      return y;
  return y < x ? y : x;
}

} // namespace primitive
} // namespace arx::detail

#endif
