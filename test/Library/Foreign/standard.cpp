// Containers, C arrays and mdspans are borrowed with no copy, or refused.
// RUN: %cxx -fsanitize=address,undefined -fsanitize-trap %s -o %t && %t
// RUN: %gxx -Wall -Wextra -Werror %s -o %t && %t

#include "../Inputs/expect.hpp"

#include <array>
#include <deque>
#include <span>
#include <vector>

using namespace arx;
using std::is_convertible_v;
using Row = View<int, dyn>;
using Matrix = View<int, dyn, dyn>;
using Any = View<int, dyns>;
using Strided = StridedView<int, dyn, dyn>;
using Writer = StridedRef<int, dyn, dyn>;

/// As `std::mdspan` with `layout_stride`.
template <class T, std::size_t R> struct Mdspan {
  using reference = T &;
  T *pointer;
  std::array<std::size_t, R> extents, strides;

  static constexpr std::size_t rank() { return R; }
  T *const &data_handle() const { return pointer; }
  std::size_t extent(std::size_t k) const { return extents[k]; }
  std::size_t stride(std::size_t k) const
    requires(R > 0)
  {
    return strides[k];
  }
};

static_assert(!is_convertible_v<std::deque<int> &, Row>);
static_assert(!is_convertible_v<std::vector<bool> &, View<bool, dyn>>);
static_assert(!is_convertible_v<std::vector<unsigned> &, Row>);
static_assert(!is_convertible_v<std::vector<int> &, Matrix>);
static_assert(!is_convertible_v<std::vector<std::vector<int>> &, Matrix>);
static_assert(!is_convertible_v<std::array<std::span<int>, 2> &, Any>);
static_assert(!is_convertible_v<const std::vector<int> &, Ref<int, dyn>>);
static_assert(!is_convertible_v<std::vector<int>, Ref<int, dyn>>);
static_assert(!is_convertible_v<std::span<const int>, Ref<int, dyn>>);
static_assert(is_convertible_v<const std::span<int>, Ref<int, dyn>>);
static_assert(!is_convertible_v<const int (&)[2][2], Ref<int, dyn, dyn>>);
static_assert(!is_convertible_v<const std::array<std::array<int, 2>, 2> &,
                                Ref<int, dyn, dyn>>);
static_assert(!is_convertible_v<int *, Row> && !is_convertible_v<int *, Any>);
static_assert(!is_convertible_v<Mdspan<const int, 2>, Writer>);
static_assert(!is_convertible_v<Mdspan<int, 3>, Strided>);
static_assert(!is_convertible_v<Strided, Matrix>);

int main() {
  std::vector<int> vector = {1, 2, 3, 4, 5, 6};
  int *const p = vector.data();
  int line[2] = {7, 8};
  int cube[2][1][2] = {{{1, 2}}, {{3, 4}}};
  std::vector<std::array<int, 2>> points = {{1, 2}, {3, 4}, {5, 6}};
  const std::array<std::array<int, 1>, 2> nested = {{{1}, {2}}};

  EXPECT(Row(vector).data() == p, "1");
  EXPECT(Any(std::span(vector).last(2)), "[5, 6]");
  EXPECT(Row(std::vector<int>()).shape(), "[0]");
  EXPECT(Row(std::array<int, 0>()).shape(), "[0]");
  EXPECT((View<char, dyn>(std::string_view("AB"))), "[65, 66]");
  EXPECT(Any(line), "[7, 8]");
  EXPECT(Any(cube), "[[[1, 2]], [[3, 4]]]");
  EXPECT(Matrix(nested), "[[1], [2]]");
  EXPECT((Ref<int, dyn, 2>(points) *= 2), "[[2, 4], [6, 8], [10, 12]]");
  EXPECT(points[2][1], "12");
  EXPECT(Matrix(std::span(points).first(0)).shape(), "[0, 2]");
  EXPECT((View<int, 3>(vector)),
         "an extent is not the constant in its type: 6, 3");

  using Md = Mdspan<int, 2>;
  EXPECT(Matrix(Md{p, {2, 3}, {3, 1}}), "[[1, 2, 3], [4, 5, 6]]");
  EXPECT(Strided(Md{p, {2, 3}, {1, 2}}), "[[1, 3, 5], [2, 4, 6]]");
  EXPECT(Matrix(Md{p, {1, 3}, {9, 1}}), "[[1, 2, 3]]");
  EXPECT(Any(Mdspan<int, 0>{p, {}, {}}), "1");
  EXPECT(Matrix(Md{p, {2, 2}, {1, 2}}),
         "memory of shape [2, 2] and strides [1, 2] is not dense and "
         "row-major: take it as a StridedView or StridedRef");
  EXPECT(Matrix(Md{nullptr, {2, 2}, {2, 1}}),
         "a null pointer cannot have 4 elements");
  EXPECT(Matrix(Md{p, {SIZE_MAX, 2}, {2, 1}}),
         "the shape [-1, 2] has a negative extent");

  EXPECT(Strided(p, {2, 2}, {0, 1}), "[[1, 2], [1, 2]]");
  EXPECT(Strided(p, {2, 2}, {3, 2})(1), "[4, 6]");
  EXPECT(Strided(p, {0, 2}, {-5, 7}), "[]");
  EXPECT(Strided(p + 3, {2, 2}, {-3, 1}),
         "the strides [-3, 1] are negative or too large");
  EXPECT(Strided(p, {3, 2}, {INT64_MAX, 1}),
         "the strides [9223372036854775807, 1] are negative or too large");
  EXPECT(Writer(p, {2, 2}, {1, 1}),
         "with strides [1, 1], elements of the shape [2, 2] may coincide, so "
         "they cannot be written");
  EXPECT((StridedView<int, dyns>(p, Vec(2, 2), Vec(1))),
         "the shape [2, 2] and the strides [1] differ in rank");
  EXPECT((StridedView<int, dyns>(p, Vec(2), Vec(1, 5))),
         "the shape [2] and the strides [1, 5] differ in rank");
  EXPECT(Writer(p + 1, {2, 2}, {3, 1}) = 0, "[[0, 0], [0, 0]]");
  EXPECT(Row(vector), "[1, 0, 0, 4, 0, 0]");
  return expect::failures;
}
