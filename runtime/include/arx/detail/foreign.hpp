// Borrows memory that something else owns: a pointer, a contiguous range, or
// the arrays of std::mdspan, Eigen and xtensor, none of which we include.

#ifndef ARX_DETAIL_FOREIGN_HPP
#define ARX_DETAIL_FOREIGN_HPP

#include "memory.hpp"

#include <array>
#include <iterator>

namespace arx::detail {

/// Where a foreign array says its elements are. Nothing is checked yet.
template <class T> struct Layout {
  using element = T;
  T *data;
  Vec<any_rank> shape;
  Vec<any_rank> strides;
};

template <class T, class Extent, class Stride>
Layout<T> make_layout(T *data, std::size_t rank, Extent extent, Stride stride) {
  const auto axes = [&](auto f) {
    return primitive::build<any_rank>(static_cast<Int>(rank), [&](Int k) {
      return static_cast<Int>(f(static_cast<std::size_t>(k)));
    });
  };
  return {data, axes(extent), axes(stride)};
}

template <class T> Layout<T> dense_layout(T *data, const Vec<any_rank> &shape) {
  primitive::element_count(shape);
  return {data, shape, strides_of(Borrowed<T, any_rank>{data, shape})};
}

template <class A>
concept LikeMdspan = requires(A &a) {
  requires std::is_pointer_v<std::remove_cvref_t<decltype(a.data_handle())>>;
  a.extent(a.rank());
};

template <class A>
concept LikeEigenMatrix = requires(A &a) {
  *a.data();
  a.rows() * a.rowStride() + a.cols() * a.colStride();
  A::IsVectorAtCompileTime;
};

template <class A>
concept LikeEigenTensor = requires(A &a) {
  *a.data();
  a.dimension(A::NumIndices);
  A::Layout;
};

template <class A>
concept LikeXtensor = requires(A &a) {
  *(a.data() + a.data_offset());
  a.shape()[a.dimension()] + a.strides()[0];
};

/// A range that says nothing more of its layout, such as `std::vector`.
template <class A>
concept PlainRange = requires(A &a) {
  requires std::is_pointer_v<decltype(a.data())>;
  requires std::contiguous_iterator<decltype(a.begin())>;
  a.size();
} && !requires(A &a) { a.shape(); } && !requires(A &a) { a.rows(); };

template <class A>
concept StaticRank = requires { std::integral_constant<Int, A::rank()>(); };

template <LikeMdspan A>
  requires StaticRank<A> && (A::rank() == 0)
auto layout_of(A &a) {
  return dense_layout(a.data_handle(), {});
}

template <LikeMdspan A> auto layout_of(A &a) {
  const auto extent = [&](std::size_t k) { return a.extent(k); };
  if constexpr (requires { a.accessor(); })
    static_assert(std::is_lvalue_reference_v<typename A::reference>,
                  "the accessor must give plain references");
  if constexpr (requires { a.is_strided(); })
    if (!a.is_strided())
      fail("the layout of this mdspan has no strides");
  static_assert(
      requires { a.stride(0); }, "without stride() the layout is not known");
  return make_layout(a.data_handle(), a.rank(), extent,
                     [&](std::size_t k) { return a.stride(k); });
}

template <LikeEigenMatrix A> auto layout_of(A &a) {
  using T = std::remove_pointer_t<decltype(a.data())>;
  return Layout<T>{
      a.data(), {a.rows(), a.cols()}, {a.rowStride(), a.colStride()}};
}

template <LikeEigenTensor A> auto layout_of(A &a) {
  constexpr bool row_major = static_cast<int>(A::Layout) == 1;
  constexpr auto rank = static_cast<std::size_t>(A::NumIndices);
  const auto extent = [&](std::size_t k) { return a.dimension(k); };
  return make_layout(a.data(), rank, extent, [&](std::size_t k) {
    Int step = 1;
    for (std::size_t j = 0; j < rank; ++j)
      step *= (row_major ? j > k : j < k) ? extent(j) : 1;
    return step;
  });
}

template <LikeXtensor A> auto layout_of(A &a) {
  return make_layout(
      a.data() + a.data_offset(), a.dimension(),
      [&](std::size_t k) { return a.shape()[k]; },
      [&](std::size_t k) { return a.strides()[k]; });
}

/// An element of a range: a number, or a C array or `std::array` of elements.
template <class T> struct Item {
  using number = T;
  static constexpr Vec<0> shape = {};
};
template <class T, std::size_t N> struct Item<T[N]> {
  using number = typename Item<T>::number;
  static constexpr auto shape = join_all(N, Item<T>::shape);
};
template <class T, std::size_t N>
  requires(N > 0 && sizeof(std::array<T, N>) == sizeof(T[N]))
struct Item<std::array<T, N>> : Item<T[N]> {};
template <class T, std::size_t N>
  requires(N > 0 && sizeof(std::array<T, N>) == sizeof(T[N]))
struct Item<const std::array<T, N>> : Item<const T[N]> {};

template <class A>
using item_of =
    Item<std::remove_pointer_t<decltype(std::data(std::declval<A &>()))>>;

template <class A>
  requires PlainRange<A> || std::is_bounded_array_v<A>
auto layout_of(A &a) {
  return dense_layout(
      reinterpret_cast<typename item_of<A>::number *>(std::data(a)),
      join_all(std::size(a), item_of<A>::shape));
}

/// The rank of a foreign array, as far as its type tells.
template <class A> constexpr Int foreign_rank() {
  if constexpr (PlainRange<A> || std::is_array_v<A>)
    return 1 + item_of<A>::shape.size();
  else if constexpr (LikeEigenMatrix<A>)
    return A::IsVectorAtCompileTime ? any_rank : 2;
  else if constexpr (LikeEigenTensor<A>)
    return A::NumIndices;
  else if constexpr (StaticRank<A>)
    return A::rank();
  else if constexpr (requires {
                       std::tuple_size<typename A::shape_type>::value;
                     })
    return std::tuple_size_v<typename A::shape_type>;
  else
    return any_rank;
}

/// Whether a pointer to `From` can serve as the elements of an array of `T`.
template <class From, class T, bool Writable>
concept ElementsOf =
    std::is_same_v<std::remove_cvref_t<From>, std::remove_cvref_t<T>> &&
    !(Writable && std::is_const_v<From>);

template <class A>
using foreign_element =
    typename decltype(layout_of(std::declval<A &>()))::element;

template <class A, class T, Int R, bool Writable>
concept ForeignArray = ElementsOf<foreign_element<A>, T, Writable> &&
                       ranks_meet(foreign_rank<A>(), R) &&
                       (!LikeEigenMatrix<A> || (R != 0 && R <= 2));

/// Whether elements outlive the object of type `A` that tells where they are.
template <class A>
concept ForeignBorrower =
    LikeMdspan<A> || std::ranges::enable_borrowed_range<std::remove_cv_t<A>> ||
    (LikeEigenMatrix<A> &&
     !requires(std::remove_cv_t<A> &a) { a.conservativeResizeLike(a); }) ||
    (LikeEigenTensor<A> && requires { typename A::PointerType; }) ||
    (LikeXtensor<A> && (requires(A &a) { a.expression(); } || requires { typename A::container_closure_type; }));

/// Whether a layout is row-major with no gaps. Axes of one element, and arrays
/// of none, may have any strides.
template <class T> bool is_dense(const Layout<T> &layout) {
  const Vec<any_rank> dense = dense_layout(layout.data, layout.shape).strides;
  return primitive::element_count(layout.shape) == 0 ||
         primitive::every(dense.size(), [&](Int k) {
           return layout.shape[k] == 1 || layout.strides[k] == dense[k];
         });
}

/// Fails unless the strides of a non-empty layout are at least 0, span at most
/// `max_elements`, and for writing never reach one element twice.
template <class T> void check_strides(const Layout<T> &layout, bool writable) {
  const auto &[data, shape, strides] = layout;
  Int span = 0;
  for (Int k = 0; k < shape.size(); ++k) {
    if (shape[k] == 1)
      continue;
    if (strides[k] < 0 || strides[k] > (max_elements - span) / (shape[k] - 1))
      fail("the strides ", strides, " are negative or too large");
    span += strides[k] * (shape[k] - 1);
  }
  for (Int k = 0; writable && k < shape.size(); ++k) {
    Int finer = 0;
    for (Int j = 0; j < shape.size(); ++j)
      if (j != k && strides[j] <= strides[k])
        finer += strides[j] * (shape[j] - 1);
    if (shape[k] > 1 && strides[k] <= finer)
      fail("with strides ", strides, ", elements of the shape ", shape,
           " may coincide, so they cannot be written");
  }
}

/// The pointer that `Memory` keeps, for `count` elements.
template <class From>
std::remove_cvref_t<From> *checked_data(From *data, Int count) {
  if (!data && count > 0) [[unlikely]]
    fail("a null pointer cannot have ", count, " elements");
  return const_cast<std::remove_cvref_t<From> *>(data);
}

namespace primitive {

/// The plugin refuses these two: it cannot know what a pointer points to.
template <Int R, Hold H, class From>
Memory<std::remove_cvref_t<From>, R, H> from_pointer(From *data,
                                                     const Vec<R> &shape) {
  const Borrowed<std::remove_cvref_t<From>, R> dense{
      checked_data(data, element_count(shape)), shape};
  if constexpr (H == Hold::strided)
    return {dense.data, shape, strides_of(dense)};
  else
    return dense;
}

template <Int R, Hold H, class From>
Memory<std::remove_cvref_t<From>, R, H> from_layout(const Layout<From> &layout,
                                                    bool writable) {
  if (layout.shape.size() != layout.strides.size())
    fail("the shape ", layout.shape, " and the strides ", layout.strides,
         " differ in rank");
  if (is_dense(layout))
    return from_pointer<R, H>(layout.data, Vec<R>(layout.shape));
  if constexpr (H == Hold::strided) {
    check_strides(layout, writable);
    const auto strides = build<R>(layout.shape.size(), [&](Int k) {
      return layout.shape[k] == 1 ? 0 : layout.strides[k];
    });
    return {checked_data(layout.data, element_count(layout.shape)),
            layout.shape, strides};
  } else {
    fail("memory of shape ", layout.shape, " and strides ", layout.strides,
         " is not dense and row-major: take it as a StridedView or StridedRef");
  }
}

/// The plugin knows this for C arrays and `std::array`.
template <Int R, Hold H, class A> auto from_foreign(A &array, bool writable) {
  auto layout = layout_of(array);
  if constexpr (LikeEigenMatrix<A>)
    if (A::IsVectorAtCompileTime && R != 2)
      layout = {layout.data, {array.size()}, {array.innerStride()}};
  return from_layout<R, H>(layout, writable);
}

} // namespace primitive
} // namespace arx::detail

#endif
