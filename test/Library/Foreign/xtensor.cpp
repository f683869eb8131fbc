// xtensor's containers, adaptors and views are read in their own layout.
// REQUIRES: xtensor
// RUN: %cxx %s -o %t && %t

#include "../Inputs/expect.hpp"

#include <xtensor/xadapt.hpp>
#include <xtensor/xarray.hpp>
#include <xtensor/xfixed.hpp>
#include <xtensor/xview.hpp>

using namespace arx;
using std::is_convertible_v;
using Dense = View<int, dyns>;
using Strided = StridedView<int, dyns>;
using Writer = StridedRef<int, dyns>;

static_assert(!is_convertible_v<xt::xtensor<int, 2> &, View<int, dyn>>);
static_assert(!is_convertible_v<const xt::xarray<int> &, Writer>);
static_assert(!is_convertible_v<xt::xarray<int>, Writer>);

int main() {
  xt::xarray<int> rows = {{1, 2, 3}, {4, 5, 6}};
  const xt::xtensor<int, 2, xt::layout_type::column_major> columns = rows;
  const xt::xtensor_fixed<int, xt::xshape<2, 3>> fixed = rows;
  std::vector<int> buffer = {1, 2, 3, 4};
  static_assert(!is_convertible_v<decltype(rows + rows), Strided>);
  static_assert(
      !is_convertible_v<decltype(xt::view(rows, xt::keep(1, 0))), Strided>);

  EXPECT(Dense(rows).data() == rows.data(), "1");
  EXPECT(Dense(fixed), "[[1, 2, 3], [4, 5, 6]]");
  EXPECT(Dense(xt::xarray<int>(7)).element(Vec<0>()), "7");
  EXPECT(Strided(columns), "[[1, 2, 3], [4, 5, 6]]");
  EXPECT(Dense(columns),
         "memory of shape [2, 3] and strides [1, 2] is not dense and "
         "row-major: take it as a StridedView or StridedRef");
  EXPECT((View<int, dyn>(rows)), "the rank is 2 where 1 is needed");
  EXPECT(Writer(xt::adapt(buffer, {2, 1, 2})), "[[[1, 2]], [[3, 4]]]");
  EXPECT(Dense(xt::view(rows, 1)), "[4, 5, 6]");
  EXPECT(Strided(xt::view(columns, 1)), "[4, 5, 6]");
  EXPECT(Strided(xt::view(rows, xt::all(), xt::range(0, 3, 2))),
         "[[1, 3], [4, 6]]");
  EXPECT(Strided(xt::view(xt::view(rows, 1), xt::range(1, 3))), "[5, 6]");
  EXPECT(Strided(xt::view(rows, xt::all(), xt::newaxis(), 2)), "[[3], [6]]");
  EXPECT(Strided(xt::transpose(rows)), "[[1, 4], [2, 5], [3, 6]]");
  EXPECT(Strided(xt::strided_view(rows, {1, xt::range(1, 3)})), "[5, 6]");
  EXPECT(Strided(xt::flip(rows, 1)),
         "the strides [3, -1] are negative or too large");

  EXPECT(Writer(xt::view(rows, xt::all(), 1)) *= 10, "[20, 50]");
  EXPECT(rows(1, 1), "50");
  return expect::failures;
}
