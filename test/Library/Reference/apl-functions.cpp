// APL's structural functions give APL's results, beside those of arx.
// RUN: %cxx -fsanitize=address,undefined -fsanitize-trap %s -o %t && %t
// RUN: %gxx -Wall -Wextra -Werror %s -o %t && %t

#include "../Inputs/expect.hpp"

#include <arx/apl.hpp>

using namespace arx;
using namespace arx::apl;

int main() {
  const Array<int, dyn> v = {1, 2, 3};
  const Array<int, dyn, dyn> a = {{1, 2, 3}, {4, 5, 6}};
  const Array<int, dyns> any_a = a;
  const Array<int, dyns> scalar = Array<int>(7);
  const Array<int, dyn> none;

  EXPECT(2 * shape(a), "[4, 6]");
  EXPECT(shape(shape(1.5)), "[0]");
  EXPECT(Vec(tally(a), tally(scalar), tally(4), tally(none)), "[2, 1, 1, 0]");
  EXPECT(ravel(5) + ravel(scalar), "[12]");
  EXPECT(reshape(Vec(2, 2), v), "[[1, 2], [3, 1]]");
  EXPECT(reshape(3, 0.5), "[0.5, 0.5, 0.5]");
  EXPECT(reshape(2, none), "[0, 0]");
  EXPECT(reshape(v, a), "[[[1, 2, 3], [4, 5, 6]]]");
  EXPECT(reshape(v, Vec(3, 1)), "[[1], [2], [3]]");
  EXPECT(apl::reshape(v, 9), "[[[9, 9, 9], [9, 9, 9]]]");
  EXPECT(reshape(Vec<0>(), a), "1");
  EXPECT(iota(shape(v)) + transpose(1), "[1, 2, 3]");
  EXPECT(iota(Vec(2, 2)), "[[[0, 0], [0, 1]], [[1, 0], [1, 1]]]");

  EXPECT(take(-2, v), "[2, 3]");
  EXPECT(take(5, v), "[1, 2, 3, 0, 0]");
  EXPECT(take(Vec(-3, 2), any_a), "[[0, 0], [1, 2], [4, 5]]");
  EXPECT(take(-1, a, along(1)), "[[3], [6]]");
  EXPECT(take(-2, scalar), "[0, 7]");
  EXPECT(take(v, 2), "[1, 2]");
  EXPECT(take(take(2, v), a), "[[1, 2]]");
  EXPECT(apl::take(Vec(1, 2), 5), "[[5, 0]]");
  EXPECT(take(2, none), "[0, 0]");
  EXPECT(take(-3, shape(a)), "[0, 2, 3]");
  EXPECT(take(INT64_MIN, v),
         "the shape [72057594037927937] has over 2^56 elements");
  EXPECT(drop(-1, v), "[1, 2]");
  EXPECT(drop(Vec(1, -2), a), "[[4]]");
  EXPECT(shape(drop(INT64_MIN, any_a)), "[0, 3]");
  EXPECT(drop(0, scalar), "[7]");
  EXPECT(zeros(drop(Int{-1}, shape(a))), "[0, 0]");

  EXPECT(rotate(1, a), "[[2, 3, 1], [5, 6, 4]]");
  EXPECT(rotate_first(1, any_a), "[[4, 5, 6], [1, 2, 3]]");
  EXPECT(rotate(take(2, v), a), "[[2, 3, 1], [6, 4, 5]]");
  EXPECT(rotate_first(v, any_a), "[[4, 2, 6], [1, 5, 3]]");
  EXPECT(reverse_first(a), "[[4, 5, 6], [1, 2, 3]]");
  EXPECT(reverse_first(rotate_first(2, scalar)) + reverse(rotate(1, 1)), "8");
  EXPECT(shape(transpose(Vec(2, 0, 1), zeros(2, 3, 4))), "[3, 4, 2]");
  EXPECT(transpose(Vec<dyn>(1, 0), any_a), "[[1, 4], [2, 5], [3, 6]]");
  EXPECT(
      transpose(Vec(1, 1), a),
      "the order in 'transpose' is not a permutation of the axes: [1, 1], 2");

  EXPECT(catenate(1, 2.5), "[1, 2.5]");
  EXPECT(catenate(a, 0), "[[1, 2, 3, 0], [4, 5, 6, 0]]");
  EXPECT(catenate(shape(a), any_a), "[[2, 1, 2, 3], [3, 4, 5, 6]]");
  EXPECT(catenate_first(a, v), "[[1, 2, 3], [4, 5, 6], [1, 2, 3]]");
  EXPECT(catenate_first(scalar, any_a), "[[7, 7, 7], [1, 2, 3], [4, 5, 6]]");
  EXPECT(zeros(catenate(1, shape(v))), "[[0, 0, 0]]");
  EXPECT(catenate(v, zeros(1, 1, 3)),
         "the rank of an operand of 'catenate' is not 0 or within 1 of the "
         "other's: [3], [1, 1, 3]");

  EXPECT(replicate(2, v), "[1, 1, 2, 2, 3, 3]");
  EXPECT(replicate(0, a), "[[], []]");
  EXPECT(replicate(Vec(2, -1, 0), any_a), "[[1, 1, 0], [4, 4, 0]]");
  EXPECT(replicate(v, scalar), "[7, 7, 7, 7, 7, 7]");
  EXPECT(replicate_first(Vec(0, 2), a), "[[4, 5, 6], [4, 5, 6]]");
  EXPECT(replicate_first(v, a), "the shape of the counts of 'replicate' is not "
                                "the length of the axis: [3], 2");
  EXPECT(compress(v != 2, a), "[[1, 3], [4, 6]]");
  EXPECT(compress_first(Vec(0, 1), any_a), "[[4, 5, 6]]");
  EXPECT(catenate(compress(v != 2, 5), compress(true, v)), "[5, 5, 1, 2, 3]");
  EXPECT(indices(v > 1), "[1, 2]");
  EXPECT(index_of(Vec(4, 1, 4), any_a), "[[1, 3, 3], [0, 3, 3]]");
  EXPECT(index_of(v, 3) + index_of(none, 1), "2");
  EXPECT(index_of(any_a, v + 3), "1");
  EXPECT(member(a, 2 * v), "[[0, 1, 0], [1, 0, 1]]");
  EXPECT(Vec(match(a, any_a), match(v, any_a), match(v, a), match(scalar, 7)),
         "[1, 0, 0, 1]");
  return expect::failures;
}
