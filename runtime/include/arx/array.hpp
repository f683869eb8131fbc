// The array types: Array owns its elements, and the others borrow them.

#ifndef ARX_ARRAY_HPP
#define ARX_ARRAY_HPP

#include "detail/foreign.hpp"

namespace arx {

template <class T, auto... E> class Array;
template <class T, auto... E> class View;
template <class T, auto... E> class Ref;
template <class T, auto... E> class StridedView;
template <class T, auto... E> class StridedRef;

/// Any of our array types, with any qualifiers.
template <class A>
concept AnyArray = std::remove_cvref_t<A>::is_arx_array;

/// The element type of an array.
template <AnyArray A>
using element_t = typename std::remove_cvref_t<A>::value_type;

/// The rank of an array type, or `any_rank`.
template <AnyArray A>
inline constexpr Int rank_v = std::remove_cvref_t<A>::static_rank;

namespace detail {

template <std::size_t> inline constexpr Dyn dyn_for{};

template <template <class, auto...> class Kind, class T, Int R,
          class Axes =
              std::make_index_sequence<R == any_rank ? 0 : std::size_t(R)>>
struct OfRank;
template <template <class, auto...> class Kind, class T, Int R,
          std::size_t... K>
struct OfRank<Kind, T, R, std::index_sequence<K...>> {
  using type =
      std::conditional_t<R == any_rank, Kind<T, dyns>, Kind<T, dyn_for<K>...>>;
};

} // namespace detail

/// The array, view and reference of rank `R` that name no size.
template <class T, Int R>
using ArrayOf = typename detail::OfRank<Array, T, R>::type;
template <class T, Int R>
using ViewOf = typename detail::OfRank<View, T, R>::type;
template <class T, Int R>
using RefOf = typename detail::OfRank<Ref, T, R>::type;

namespace detail {

template <class T>
concept IndexPart = Index<T> || Vector<T>;

template <class... Parts> constexpr Int total_axes() {
  Int total = 0;
  ((total = rank_sum(total, axes_in<Parts>)), ...);
  return total;
}

/// Integers and vectors that can make up the shape of an array of rank `R`.
template <Int R, class... Parts>
concept ShapeOf =
    (IndexPart<Parts> && ...) && ranks_meet(R, total_axes<Parts...>());

/// Integers and vectors that can index an array of rank `R`.
template <Int R, class... Parts>
concept IndexOf =
    (IndexPart<Parts> && ...) && (R == any_rank || total_axes<Parts...>() <= R);

/// Two vectors after a pointer are not one shape where there can be strides.
template <Hold H, class... Parts>
concept ShapeAndStrides =
    H == Hold::strided && sizeof...(Parts) == 2 && (Vector<Parts> && ...);

template <bool...> struct Pattern {};

template <class A, Int R>
concept ArrayOfRank = AnyArray<A> && ranks_meet(rank_v<A>, R);

/// An array whose memory one of elements `T`, rank `R` and hold `H` can share.
template <class A, class T, Int R, Hold H>
concept Lender =
    ArrayOfRank<A, R> && std::is_same_v<element_t<A>, std::remove_cvref_t<T>> &&
    (H == Hold::strided || A::hold != Hold::strided);

/// A copy of an array's elements, converted to `T`.
template <class T, class A> Owned<T, rank_v<A>> convert(const A &array) {
  return primitive::generate<T>(array.shape(), [&](const auto &index) {
    return static_cast<T>(array.element(index));
  });
}

/// A row-major position in strided memory, for a range-for.
template <class Element, class Storage> struct Cursor {
  Storage storage;
  Int position;

  Element &operator*() const {
    return primitive::element<Element>(
        storage, primitive::unravel(position, primitive::shape_of(storage)));
  }
  Cursor &operator++() {
    ++position;
    return *this;
  }
  bool operator!=(const Cursor &end) const { return position < end.position; }
};

/// What all arrays can do. `Element` is const where they cannot be written.
template <class Element, Hold H, auto... E> class Base {
  static_assert(Scalar<Element>, "elements are integers, floats or bool");
  static_assert((ExtentType<decltype(E)> && ...),
                "an extent is an integer, dyn, or made of Size names");

public:
  using value_type = std::remove_const_t<Element>;
  static constexpr bool is_arx_array = true;
  static constexpr Int static_rank = rank_of_extents<E...>;
  static constexpr Hold hold = H;
  using Storage = Memory<value_type, static_rank, H>;
  /// An owner that is const cannot be written, but a const borrower can.
  using ConstElement =
      std::conditional_t<H == Hold::owned, const Element, Element>;

  Vec<static_rank> shape() const { return primitive::shape_of(storage); }
  Int extent(Int axis) const { return primitive::shape_of(storage)[axis]; }
  Int rank() const { return primitive::shape_of(storage).size(); }
  Int size() const { return primitive::element_count(shape()); }
  bool empty() const { return size() == 0; }
  const Storage &memory() const { return storage; }

  /// The constant extents of the type, with 0 for each of the others.
  static constexpr auto least_shape() {
    return join_all(constant_or_zero<E>()...);
  }

  /// The element at an index that has the array's whole rank.
  template <Int S> value_type element(const Vec<S> &index) const {
    return primitive::element<const value_type>(storage, index);
  }

  /// An array that turns out to have rank 0 is its element.
  operator value_type() const
    requires(static_rank <= 0)
  {
    return element(Vec<0>());
  }

  ConstElement *data() const { return storage.data; }
  ConstElement *begin() const
    requires(H != Hold::strided)
  {
    return data();
  }
  ConstElement *end() const
    requires(H != Hold::strided)
  {
    return data() + size();
  }
  Cursor<Element, Storage> begin() const
    requires(H == Hold::strided)
  {
    return {storage, 0};
  }
  Cursor<Element, Storage> end() const
    requires(H == Hold::strided)
  {
    return {storage, size()};
  }

protected:
  explicit Base(Storage memory) : storage(std::move(memory)) {
    check_constants();
  }

  /// Of the extents, only constants can be tested without the plugin.
  void check_constants() const {
    if constexpr (static_rank != any_rank) {
      [[maybe_unused]] Int axis = 0;
      (check_constant<E>(axis++), ...);
    }
  }

  /// An element, if the indices are as many as the axes or mirror the extents
  /// with a vector for each run. Otherwise a sub-array.
  template <class As, class... Parts>
  decltype(auto) select(const Parts &...parts) const {
    constexpr Int given = total_axes<Parts...>();
    constexpr bool mirrors = std::is_same_v<Pattern<is_run<decltype(E)>...>,
                                            Pattern<Vector<Parts>...>> &&
                             given == any_rank;
    if constexpr (mirrors || (static_rank != any_rank &&
                              (given == static_rank || given == any_rank)))
      return primitive::element<As>(storage, join_all(parts...));
    else
      return part<As>(join_all(parts...));
  }

  template <class As, Int S> auto part(const Vec<S> &prefix) const {
    constexpr Int left =
        static_rank == any_rank || S == any_rank ? any_rank : static_rank - S;
    constexpr Hold as = H == Hold::strided ? H : Hold::borrowed;
    const auto made = [&]<template <class, auto...> class Kind>() {
      return typename OfRank<Kind, value_type, left>::type(
          primitive::borrow<left, as>(storage, prefix));
    };
    if constexpr (H == Hold::strided && std::is_const_v<As>)
      return made.template operator()<StridedView>();
    else if constexpr (H == Hold::strided)
      return made.template operator()<StridedRef>();
    else if constexpr (std::is_const_v<As>)
      return made.template operator()<View>();
    else
      return made.template operator()<Ref>();
  }

  Storage storage;

private:
  template <auto Extent> static constexpr Int constant_or_zero() {
    if constexpr (std::integral<decltype(Extent)>)
      return Extent;
    else
      return 0;
  }

  template <auto Extent> void check_constant(Int axis) const {
    if constexpr (std::integral<decltype(Extent)>)
      primitive::need(Fault::shape, extent(axis) == Int{Extent}, "an extent",
                      "the constant in its type", extent(axis), Int{Extent});
  }
};

#ifdef __cpp_multidimensional_subscript
#define ARX_SUBSCRIPT_PACK ...
#else
#define ARX_SUBSCRIPT_PACK
#endif

// Defines `a(i, j)`, `a[i]` (`a[i, j]` from C++23) and `a.sub(prefix)`, which
// is always a sub-array.
#define ARX_SELECTORS(qualifiers, As, wrap)                                    \
  template <class... Parts>                                                    \
    requires detail::IndexOf<detail::rank_of_extents<E...>, Parts...>          \
  decltype(auto) operator()(const Parts &...index) qualifiers {                \
    return wrap(this->template select<As>(index...));                          \
  }                                                                            \
  template <class ARX_SUBSCRIPT_PACK Parts>                                    \
    requires detail::IndexOf<detail::rank_of_extents<E...>,                    \
                             Parts ARX_SUBSCRIPT_PACK>                         \
  decltype(auto) operator[](const Parts &ARX_SUBSCRIPT_PACK index)             \
      qualifiers {                                                             \
    return wrap(this->template select<As>(index ARX_SUBSCRIPT_PACK));          \
  }                                                                            \
  template <class... Parts>                                                    \
    requires detail::IndexOf<detail::rank_of_extents<E...>, Parts...>          \
  auto sub(const Parts &...index) qualifiers {                                 \
    return wrap(this->template part<As>(detail::join_all(index...)));          \
  }

/// The ways to make and index the four types that borrow.
template <class Element, Hold H, auto... E>
class Borrower : public Base<Element, H, E...> {
  using Parent = Base<Element, H, E...>;
  static constexpr Int R = Parent::static_rank;
  static constexpr bool writable = !std::is_const_v<Element>;

  template <class A> static auto share(const A &array) {
    return primitive::borrow<R, H>(array.memory(), Vec<0>());
  }

public:
  explicit Borrower(typename Parent::Storage memory) : Parent(memory) {}

  template <ElementsOf<Element, writable> From, class... Parts>
    requires ShapeOf<R, Parts...> && (sizeof...(Parts) > 0 || R == 0) &&
             (!ShapeAndStrides<H, Parts...>)
  Borrower(From *data, const Parts &...extents)
      : Parent(primitive::from_pointer<R, H>(data,
                                             Vec<R>(join_all(extents...)))) {}

  template <class... Parts>
    requires(sizeof...(Parts) > 0 && ShapeOf<R, Parts...>)
  Borrower(std::nullptr_t, const Parts &...extents)
      : Borrower(static_cast<Element *>(nullptr), extents...) {}

  /// Strides are counted in elements.
  template <ElementsOf<Element, writable> From>
    requires(H == Hold::strided)
  Borrower(From *data, const Vec<R> &shape, const Vec<R> &strides)
      : Parent(primitive::from_layout<R, H>(Layout<From>{data, shape, strides},
                                            writable)) {}

  template <class T, auto... F>
    requires(!writable && Lender<Array<T, F...>, Element, R, H>)
  Borrower(const Array<T, F...> &array ARX_LIFETIMEBOUND)
      : Parent(share(array)) {}

  template <class T, auto... F>
    requires(writable && Lender<Array<T, F...>, Element, R, H>)
  Borrower(Array<T, F...> &array ARX_LIFETIMEBOUND) : Parent(share(array)) {}

  template <Lender<Element, R, H> A>
    requires(A::hold != Hold::owned &&
             !(writable && std::is_const_v<typename A::ConstElement>))
  Borrower(const A &array) : Parent(share(array)) {}

  template <class A, class Bare = std::remove_reference_t<A>>
    requires(!AnyArray<A> && ForeignArray<Bare, Element, R, writable> &&
             ForeignBorrower<Bare>)
  Borrower(A &&array)
      : Parent(primitive::from_foreign<R, H>(array, writable)) {}

  template <class A, class Bare = std::remove_reference_t<A>>
    requires(!AnyArray<A> && ForeignArray<Bare, Element, R, writable> &&
             !ForeignBorrower<Bare> &&
             (!writable || std::is_lvalue_reference_v<A>))
  Borrower(A &&array ARX_LIFETIMEBOUND)
      : Parent(primitive::from_foreign<R, H>(array, writable)) {}

  ARX_SELECTORS(const, Element, )

protected:
  /// Stores an array of this shape, or a scalar in every element.
  template <class A> void write(const A &value) const {
    using T = std::remove_cvref_t<Element>;
    if constexpr (!AnyArray<A>) {
      const T x = static_cast<T>(value);
      primitive::assign(this->storage,
                        primitive::generate<T>(
                            this->shape(), [&](const auto &) { return x; }));
    } else if (primitive::known(value.rank() == 0)) {
      write(value.element(Vec<0>()));
    } else if constexpr (std::is_same_v<element_t<A>, T>) {
      primitive::assign(this->storage, value.memory());
    } else {
      primitive::assign(this->storage, convert<T>(value));
    }
  }
};

template <class A, Int R>
concept Assignable = Scalar<A> || ArrayOfRank<A, R> || ArrayOfRank<A, 0>;

/// What is selected from a temporary array must outlive it.
template <class T> auto keep(const T &selected) {
  if constexpr (AnyArray<T>)
    return ArrayOf<element_t<T>, rank_v<T>>(selected);
  else
    return selected;
}

} // namespace detail

/// A dense, row-major array that owns its elements.
template <class T, auto... E>
class Array : public detail::Base<T, detail::Hold::owned, E...> {
  using Parent = detail::Base<T, detail::Hold::owned, E...>;
  using Storage = typename Parent::Storage;
  static constexpr Int R = Parent::static_rank;

  template <class, auto...> friend class Array;

  template <Int S> static Storage filled(const Vec<S> &shape, T x) {
    return detail::primitive::generate<T>(Vec<R>(shape),
                                          [&](const auto &) { return x; });
  }

public:
  /// Constant extents are as given, and the others are 0.
  Array() : Parent(filled(Parent::least_shape(), {})) {}

  /// Filled with zeros.
  template <class... Parts>
    requires(R != 0 && sizeof...(Parts) > 0 && detail::ShapeOf<R, Parts...>)
  explicit Array(const Parts &...extents)
      : Parent(filled(detail::join_all(extents...), {})) {}

  /// A scalar is an array of rank 0. An integer alone is an extent where the
  /// rank is not known, so this takes only an array's own element type there.
  template <Scalar X>
    requires(R == 0 || (R == any_rank && !Index<X>))
  Array(const X &x) : Parent(filled(Vec<0>(), static_cast<T>(x))) {}

  Array(std::initializer_list<T> elements)
    requires(R == 1)
      : Parent(detail::primitive::literal<T>(elements)) {}

  Array(std::initializer_list<std::initializer_list<T>> rows)
    requires(R == 2)
      : Parent(detail::primitive::literal<T>(rows)) {}

  /// Copies any array of this rank, converting its elements as C++ does.
  template <detail::ArrayOfRank<R> A>
  Array(const A &array) : Parent(Storage(detail::convert<T>(array))) {}

  template <class U, auto... F>
    requires detail::Lender<Array<U, F...>, T, R, detail::Hold::owned>
  Array(Array<U, F...> &&array) : Parent(Storage(std::move(array.storage))) {}

  explicit Array(Storage memory) : Parent(std::move(memory)) {}

  ARX_SELECTORS(&ARX_LIFETIMEBOUND, T, )
  ARX_SELECTORS(const &ARX_LIFETIMEBOUND, const T, )
  ARX_SELECTORS(&&, const T, detail::keep)

  using Parent::begin;
  using Parent::data;
  using Parent::end;
  T *data() { return this->storage.data; }
  T *begin() { return data(); }
  T *end() { return data() + this->size(); }
};

#undef ARX_SELECTORS
#undef ARX_SUBSCRIPT_PACK

/// Dense, row-major elements that are borrowed for reading.
template <class T, auto... E>
class View : public detail::Borrower<const T, detail::Hold::borrowed, E...> {
public:
  using View::Borrower::Borrower;
};

/// A `View` with a stride for each axis: a block of a matrix, an image with a
/// row pitch, or column-major storage.
template <class T, auto... E>
class StridedView
    : public detail::Borrower<const T, detail::Hold::strided, E...> {
public:
  using StridedView::Borrower::Borrower;
};

// Assignment writes through, so it is not the one that C++ would declare.
#define ARX_WRITER(Kind, hold)                                                 \
  template <class T, auto... E>                                                \
  class Kind : public detail::Borrower<T, detail::Hold::hold, E...> {          \
  public:                                                                      \
    using Kind::Borrower::Borrower;                                            \
    Kind(const Kind &) = default;                                              \
    const Kind &operator=(const Kind &value) const {                           \
      this->write(value);                                                      \
      return *this;                                                            \
    }                                                                          \
    template <detail::Assignable<detail::rank_of_extents<E...>> A>             \
    const Kind &operator=(const A &value) const {                              \
      this->write(value);                                                      \
      return *this;                                                            \
    }                                                                          \
  }

/// Dense, row-major elements that are borrowed for writing. `r = array` acts as
/// if `array` were finished first, and `r = x` fills.
ARX_WRITER(Ref, borrowed);

/// A `Ref` with a stride for each axis.
ARX_WRITER(StridedRef, strided);

#undef ARX_WRITER

namespace detail {

// A temporary Ref would hold no elements, so the general `swap` would lose one
// side. Only argument-dependent lookup and `std::swap` lead here.
#define ARX_SWAP(Kind)                                                         \
  template <class T, auto... E>                                                \
  void swap(Kind<T, E...> &a, Kind<T, E...> &b) {                              \
    const ArrayOf<T, rank_of_extents<E...>> before = a;                        \
    primitive::assign(a.memory(), b.memory());                                 \
    primitive::assign(b.memory(), before.memory());                            \
  }
ARX_SWAP(Ref)
ARX_SWAP(const Ref)
ARX_SWAP(StridedRef)
ARX_SWAP(const StridedRef)
#undef ARX_SWAP

} // namespace detail
} // namespace arx

namespace std {
using arx::detail::swap;
} // namespace std

#endif
