// Kernels on memory that a program already has. Nothing here is copied.

#include <arx/arx.hpp>

#include <array>
#include <iostream>
#include <span>
#include <vector>

#if __has_include(<eigen3/Eigen/Core>)
#include <eigen3/Eigen/Core>
#endif
#if __has_include(<xtensor/xtensor.hpp>)
#include <xtensor/xtensor.hpp>
#endif

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] void scale(Ref<float, n> x, float factor) { x *= factor; }

/// A `View` is dense and row-major. Other memory is refused, never misread.
[[arx::extract]] Array<float, m> row_sums(View<float, m, n> a) {
  return sum(a, along(1));
}

/// The strided kinds take any layout, dense ones included.
[[arx::extract]] Array<float, m> row_maxima(StridedView<float, m, n> a) {
  return max(a, along(1));
}

[[arx::extract]] void invert(StridedRef<std::uint8_t, m, n> image) {
  image = 255 - image;
}

namespace {

void standard_containers() {
  std::vector<float> vector = {1, 2, 3, 4, 5, 6};
  std::array<float, 2> array = {1, 2};
  float rows[2][2] = {{1, 2}, {3, 4}};
  scale(vector, 2);
  scale(std::span(vector).first(3), 10);
  scale(array, 3);
  scale(rows[0], 4);
  std::cout << "pointer: " << row_sums({vector.data(), 2, 3}) << '\n'
            << "std::array: " << View<float, dyn>(array) << '\n'
            << "C array: " << row_sums(rows) << '\n';
}

/// Any type with these four members of `std::mdspan` will do.
struct ColumnMajor {
  const float *elements;
  std::size_t rows, cols;

  static constexpr std::size_t rank() { return 2; }
  const float *data_handle() const { return elements; }
  std::size_t extent(std::size_t axis) const { return axis == 0 ? rows : cols; }
  std::size_t stride(std::size_t axis) const { return axis == 0 ? 1 : rows; }
};

void other_layouts() {
  const float elements[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
  std::cout << "column-major: " << row_maxima(ColumnMajor{elements, 3, 3})
            << '\n';

  // A pointer, a shape and strides: the lower right corner of 3 by 3 elements.
  std::cout << "block: " << row_maxima({elements + 4, {2, 2}, {3, 1}}) << '\n';

  // Two rows of three pixels, with a pitch of four. The padding stays as it is.
  std::uint8_t pixels[] = {0, 10, 20, 77, 30, 40, 50, 77};
  invert({pixels, {2, 3}, {4, 1}});
  std::cout << "pitched: " << View<std::uint8_t, dyn>(pixels) << '\n';
}

void other_libraries() {
#if __has_include(<eigen3/Eigen/Core>)
  const Eigen::Matrix<float, 2, 3, Eigen::RowMajor> by_rows{{1, 2, 3},
                                                            {4, 5, 6}};
  const Eigen::MatrixXf by_columns = by_rows;
  std::cout << "Eigen: " << row_sums(by_rows) << ' '
            << row_maxima(by_columns.leftCols(2)) << '\n';
#endif
#if __has_include(<xtensor/xtensor.hpp>)
  const xt::xtensor<float, 2> tensor = {{1, 2, 3}, {4, 5, 6}};
  std::cout << "xtensor: " << row_sums(tensor) << '\n';
#endif
}

} // namespace

int main() {
  standard_containers();
  other_layouts();
  other_libraries();
}
