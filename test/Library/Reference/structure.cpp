// The structural functions move elements, on any axis and at any rank.
// RUN: %cxx -DNDEBUG -fsanitize=address,undefined -fsanitize-trap %s -o %t
// RUN: %t
// RUN: %gxx -Wall -Wextra -Werror %s -o %t && %t

#include "../Inputs/expect.hpp"

using namespace arx;
using namespace std;

static_assert(take<1>(Vec(4, 5, 6)) == Vec(4));
static_assert(is_same_v<decltype(drop_last<1>(Vec(4, 5, 6))), Vec<2>>);
static_assert(concat(1, reverse(Vec(2, 3)), 4) == Vec(1, 3, 2, 4));
static_assert(sum(drop(1, Vec(4, 5, 6))) == 11);
static_assert(rotate(-1, Vec(1, 2, 3)) == Vec(3, 1, 2));

int main() {
  Array<int, dyn> v = {1, 2, 3};
  const Array<int, dyn, dyn> a = {{1, 2, 3}, {4, 5, 6}};
  const Array<int, dyns> any = a;
  const Array<int, dyns> scalar = Array<int>(7);

  EXPECT(iota(3), "[0, 1, 2]");
  EXPECT(iota<float>(2) / 2, "[0, 0.5]");
  EXPECT(full(2, 1, 7), "[[7], [7]]");
  EXPECT(full(Vec(1, 2), 0.5), "[[0.5, 0.5]]");
  EXPECT(full({1, 2}, 3) + zeros({1, 2}) + ones<int>({1, 2}), "[[4, 4]]");
  EXPECT(zeros(2) + ones<int>(2), "[1, 1]");

  EXPECT(transpose(a), "[[1, 4], [2, 5], [3, 6]]");
  EXPECT(transpose(reshape(any, 1, 2, 3)).shape(), "[3, 2, 1]");
  EXPECT(transpose(scalar), "7");
  EXPECT(reshape(3, 2, a), "[[1, 2], [3, 4], [5, 6]]");
  EXPECT(reshape({6}, any), "[1, 2, 3, 4, 5, 6]");
  EXPECT(reshape(v, {3, 1}), "[[1], [2], [3]]");
  EXPECT(reshape(scalar, Vec(1, 1)), "[[7]]");
  EXPECT(flatten(transpose(a)), "[1, 4, 2, 5, 3, 6]");
  EXPECT(reshape(a, 2), "the size of the new shape in 'reshape' is not that of "
                        "the array: [2], [2, 3]");
  EXPECT(reshape(a, -2, -3), "the shape [-2, -3] has a negative extent");

  EXPECT(take(1, a), "[[1, 2, 3]]");
  EXPECT(drop(any, 1), "[[4, 5, 6]]");
  EXPECT(take_last(2, a, along(-1)), "[[2, 3], [5, 6]]");
  EXPECT(drop_last(3, v), "[]");
  EXPECT(take(Vec(1, 2), any), "[[1, 2]]");
  EXPECT(drop(a, Vec(1, 2)), "[[6]]");
  EXPECT(drop(Vec(1), any), "[[4, 5, 6]]");
  EXPECT(take(a.shape(), 1), "[2]");
  EXPECT(take(4, v),
         "the count of 'take' is not between 0 and the length: 4, 3");
  EXPECT(drop(-1, v),
         "the count of 'drop' is not between 0 and the length: -1, 3");
  EXPECT(take(0, scalar),
         "the axis of 'take' is not within the array's rank: 0, 0");

  EXPECT(concat(v, 0.5, v), "[1, 2, 3, 0.5, 1, 2, 3]");
  EXPECT(concat(any, take(1, a)), "[[1, 2, 3], [4, 5, 6], [1, 2, 3]]");
  EXPECT(concat(0, a, along(1)), "[[0, 1, 2, 3], [0, 4, 5, 6]]");
  EXPECT(concat(a.shape(), v), "[2, 3, 1, 2, 3]");
  EXPECT(concat(a, transpose(a)),
         "the shape of one joined array is not that of the other, off the "
         "joined axis: [2, 3], [3, 2]");

  EXPECT(reverse(any), "[[3, 2, 1], [6, 5, 4]]");
  EXPECT(reverse(a, along(0)), "[[4, 5, 6], [1, 2, 3]]");
  EXPECT(reverse(rotate(5, scalar)), "7");
  EXPECT(rotate(1, a), "[[2, 3, 1], [5, 6, 4]]");
  EXPECT(rotate(any, 3, along(0)), "[[4, 5, 6], [1, 2, 3]]");
  EXPECT(rotate(-1, v), "[3, 1, 2]");
  EXPECT(rotate(v, -7), "[3, 1, 2]");
  EXPECT(rotate(INT64_MIN, v), "[2, 3, 1]");
  EXPECT(rotate(1, zeros(3, 0, 4), along(1)).shape(), "[3, 0, 4]");

  const Ref<int, dyn> r = v;
  EXPECT(r = reverse(r), "[3, 2, 1]");
  EXPECT(v = drop(1, v), "[2, 1]");
  return expect::failures;
}
