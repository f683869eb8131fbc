// Operators and maths work on each element, with C++'s types.
// RUN: %cxx -DNDEBUG -fsanitize=address,undefined -fsanitize-trap %s -o %t
// RUN: %t
// RUN: %gxx -Wall -Wextra -Werror %s -o %t && %t

#include "../Inputs/expect.hpp"

using namespace arx;
using namespace std;

template <class L, class R>
concept Adds = requires(L left, R right) { left + right; };
template <class L, class R>
concept Updates = requires(L left, R right) { left += right; };
template <class L, class R>
concept Remains = requires(L left, R right) { left % right; };

static_assert(!Adds<View<int, dyn>, View<int, dyn, dyn>>);
static_assert(!Remains<View<float, dyn>, int>);
static_assert(Updates<Ref<int, dyn>, int> && Updates<const Ref<int, dyn>, int>);
static_assert(!Updates<View<int, dyn>, int>);
static_assert(!Updates<const Array<int, dyn>, int>);
static_assert(!Updates<Ref<int>, View<int, dyn>>);
static_assert(is_same_v<decltype(exp(1.0F)), float>);
static_assert(is_same_v<decltype(arx::abs(1.0F)), float>);
static_assert(is_same_v<decltype(max<int>(1, 2.5F)), const int &>);
static_assert(max(Int{3}, 5) == 5 && clamp(Int{9}, 0, 4) == 4);

int main() {
  const Array<int, dyn> a = {1, 2, 3};
  const Array<int, dyn> b = {3, 2, 1};
  const Array<float, dyn> x = {1, 4, -9};
  const Array<uint8_t, dyn> bytes = {200, 100, 0};
  const Array<int, dyns> any_a = a;
  const Array<int, dyns> any_scalar = Array<int>(10);
  const Array<int, dyn> four = {1, 2, 3, 4};

  EXPECT(a + b * 2 - 1, "[6, 5, 4]");
  EXPECT(7 / a + 7 % b, "[8, 4, 2]");
  EXPECT((a & b) | (a ^ 1), "[1, 3, 3]");
  EXPECT((a << b) >> 1, "[4, 4, 3]");
  EXPECT(-a + ~b + +a, "[-4, -3, -2]");
  EXPECT((a < b || !(a != b)) && a >= 2, "[0, 1, 0]");
  EXPECT(cast<unsigned>(a) > 1, "[0, 1, 1]");
  EXPECT(bytes + bytes, "[400, 200, 0]");
  EXPECT(a + Vec(10, 20, 30), "[11, 22, 33]");
  EXPECT_ELEMENTS(bytes + bytes, int);
  EXPECT_ELEMENTS(x * 2, float);
  EXPECT_ELEMENTS(x * 2.0, double);
  EXPECT_ELEMENTS((a < b) & (a == b), bool);

  EXPECT(a + Array<int>(1), "[2, 3, 4]");
  EXPECT(any_scalar + a, "[11, 12, 13]");
  EXPECT(any_a - any_scalar, "[-9, -8, -7]");
  EXPECT(any_scalar * any_scalar, "100");
  EXPECT(a + four, "the shapes of the operands of '+' differ: [3] and [4]");
  EXPECT(any_a * ones<int>(3, 1),
         "the shapes of the operands of '*' differ: [3] and [3, 1]");

  EXPECT(map([](int p, float q, int r) { return p + q * r; }, a, x, 2),
         "[3, 10, -15]");
  EXPECT(where(x > 0, x, 0), "[1, 4, 0]");
  EXPECT(where(false, 1, 0.5), "0.5");
  EXPECT(cast<int>(x / 2), "[0, 2, -4]");
  EXPECT(sqrt(abs(x)), "[1, 2, 3]");
  EXPECT(abs(bytes), "[200, 100, 0]");
  EXPECT(isnan(log(x)), "[0, 0, 1]");
  EXPECT(pow(x, 2.0F), "[1, 16, 81]");
  EXPECT(fma(x, x, x), "[2, 20, 72]");
  EXPECT_ELEMENTS(exp(x), float);
  EXPECT(max(a, b), "[3, 2, 3]");
  EXPECT(min(any_a, any_scalar), "[1, 2, 3]");
  EXPECT(max(x, 0), "[1, 4, 0]");
  EXPECT(clamp(x, 0, 2), "[1, 2, 0]");
  EXPECT(clamp(a, b, b), "[3, 2, 1]");
  EXPECT(min(Vec(1, 5), Vec(3, 2)), "[1, 2]");
  EXPECT(abs(Vec(-1, 5)), "[1, 5]");

  Array<uint8_t, dyn, dyn> grid = {{1, 2}, {3, 250}};
  const uint8_t *memory = grid.data();
  EXPECT(grid += 10, "[[11, 12], [13, 4]]");
  EXPECT(grid(1) *= grid(0), "[143, 48]");
  EXPECT(grid -= grid(0, 0), "[[0, 1], [132, 37]]");
  EXPECT(grid.data() == memory, "1");
  const StridedRef<uint8_t, dyn> column(grid.data() + 1, {2}, {2});
  EXPECT(column <<= 1, "[2, 74]");
  return expect::failures;
}
