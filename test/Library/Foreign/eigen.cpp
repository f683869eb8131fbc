// Eigen's matrices, blocks, maps and tensors are read in their own layout.
// REQUIRES: eigen
// RUN: %cxx -isystem /usr/include/eigen3 %s -o %t && %t

#include "../Inputs/expect.hpp"

#include <Eigen/Core>
#include <unsupported/Eigen/CXX11/Tensor>

using namespace arx;
using std::is_convertible_v;
using Row = View<int, dyn>;
using Matrix = View<int, dyn, dyn>;
using Strided = StridedView<int, dyns>;
using Writer = StridedRef<int, dyns>;
using Eigen::MatrixXi;

static_assert(!is_convertible_v<MatrixXi &, Row>);
static_assert(!is_convertible_v<Eigen::VectorXi &, View<int, dyn, dyn, dyn>>);
static_assert(!is_convertible_v<const MatrixXi &, Writer>);
static_assert(!is_convertible_v<MatrixXi, Writer>);
static_assert(!is_convertible_v<Eigen::Matrix2i, Writer>);
static_assert(!is_convertible_v<Eigen::Tensor<int, 2>, Writer>);
static_assert(
    !is_convertible_v<Eigen::TensorFixedSize<int, Eigen::Sizes<2>>, Writer>);
static_assert(!is_convertible_v<Eigen::Map<const MatrixXi>, Writer>);
static_assert(!is_convertible_v<decltype(MatrixXi() + MatrixXi()), Strided>);
static_assert(!is_convertible_v<decltype(MatrixXi().reverse()), Strided>);
static_assert(!is_convertible_v<
              decltype(MatrixXi().triangularView<Eigen::Upper>()), Strided>);

int main() {
  MatrixXi columns{{1, 2, 3}, {4, 5, 6}};
  Eigen::Matrix<int, 2, 3, Eigen::RowMajor> rows = columns;
  const Eigen::VectorXi vector = columns.col(2);
  int *const p = rows.data();

  EXPECT(Matrix(rows).data() == p, "1");
  EXPECT(Matrix(rows.array()), "[[1, 2, 3], [4, 5, 6]]");
  EXPECT(Strided(columns), "[[1, 2, 3], [4, 5, 6]]");
  EXPECT(Matrix(columns),
         "memory of shape [2, 3] and strides [1, 2] is not dense and "
         "row-major: take it as a StridedView or StridedRef");
  EXPECT(Matrix(columns.transpose()), "[[1, 4], [2, 5], [3, 6]]");
  EXPECT(Strided(rows.block(0, 1, 2, 2)), "[[2, 3], [5, 6]]");
  EXPECT(Row(vector), "[3, 6]");
  EXPECT(Matrix(vector), "[[3], [6]]");
  EXPECT(Matrix(vector.transpose()), "[[3, 6]]");
  EXPECT(Strided(columns.row(1)), "[4, 5, 6]");
  EXPECT((StridedView<int, dyn, dyn>(columns.row(1))), "[[4, 5, 6]]");
  EXPECT((StridedView<int, dyn, dyn>(rows.col(1))), "[[2], [5]]");
  EXPECT(Strided(rows.col(1)), "[2, 5]");
  EXPECT(Strided(rows.diagonal()), "[1, 5]");
  EXPECT((StridedView<int, dyn, dyn>(rows.diagonal(1))), "[[2], [6]]");
  EXPECT(Strided(columns.reshaped(3, 2)), "[[1, 5], [4, 3], [2, 6]]");
  EXPECT(Strided(Eigen::Map<Eigen::VectorXi, 0, Eigen::InnerStride<2>>(p, 3)),
         "[1, 3, 5]");
  EXPECT(Strided(Eigen::Ref<const MatrixXi>(columns.rightCols(1))),
         "[[3], [6]]");
  EXPECT(Matrix(MatrixXi(0, 3)).shape(), "[0, 3]");

  using RowTensor = Eigen::Tensor<int, 3, Eigen::RowMajor>;
  EXPECT((View<int, dyns>(Eigen::TensorMap<RowTensor>(p, 2, 1, 3))),
         "[[[1, 2, 3]], [[4, 5, 6]]]");
  EXPECT(Writer(Eigen::TensorMap<Eigen::Tensor<int, 2>>(p, 2, 3)),
         "[[1, 3, 5], [2, 4, 6]]");

  EXPECT(Writer(columns.rightCols(2)) *= 10, "[[20, 30], [50, 60]]");
  EXPECT(columns(1, 1), "50");
  return expect::failures;
}
