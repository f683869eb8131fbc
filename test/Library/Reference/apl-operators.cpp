// APL's operators go from right to left, and know neutral elements.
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

  const auto digits = [](int x, int y) { return x + 10 * y; };
  EXPECT(reduce(plus, a), "[6, 15]");
  EXPECT(reduce_first(times, any_a), "[4, 10, 18]");
  EXPECT(reduce(minus, v), "2");
  EXPECT(reduce(divide, v), "1.5");
  EXPECT(reduce(digits, a, along(0)), "[41, 52, 63]");
  EXPECT(reduce(plus, a > 2), "[1, 3]");
  EXPECT(reduce(digits, scalar) + reduce(minus, 1), "8");
  EXPECT(Vec(reduce(plus, none), reduce(times, none), reduce(minus, none),
             reduce(both, none), reduce(minimum, none)),
         "[0, 1, 0, 1, 2147483647]");
  EXPECT(reduce(maximum, zeros(2, 0)), "[-inf, -inf]");
  EXPECT(reduce(digits, none),
         "the length of the axis of 'reduce' is not positive, as a function "
         "with no neutral element needs: 0");

  EXPECT(reduce_window(2, plus, any_a), "[[3, 5], [9, 11]]");
  EXPECT(reduce_window(-2, minus, v * v), "[3, 5]");
  EXPECT(reduce_window(2, minus, a, along(0)), "[[-3, -3, -3]]");
  EXPECT(reduce_window(0, times, v), "[1, 1, 1, 1]");
  EXPECT(reduce_window(4, plus, v), "[]");
  EXPECT(reduce_window(5, plus, v),
         "the window of 'reduce_window' is not within the length plus 1: 5, 3");

  EXPECT(scan(plus, any_a), "[[1, 3, 6], [4, 9, 15]]");
  EXPECT(scan(minus, v), "[1, -1, 2]");
  EXPECT(arx::scan(minus, v), "[1, -1, -4]");
  EXPECT(scan_first(maximum, reverse_first(a)), "[[4, 5, 6], [4, 5, 6]]");
  EXPECT(scan(times, shape(a)), "[2, 6]");
  EXPECT(scan(differs, a != 2), "[[1, 1, 0], [1, 0, 1]]");
  EXPECT(scan(minus, scalar), "7");
  EXPECT(scan(digits, none), "[]");

  EXPECT(inner(plus, times, a, transpose(any_a)), "[[14, 32], [32, 77]]");
  EXPECT(inner(both, equals, a, v), "[1, 0]");
  EXPECT(inner(minus, times, v, 2), "4");
  EXPECT(inner(plus, times, zeros(2, 0), none), "[0, 0]");
  EXPECT(inner(plus, times, a, a),
         "the last extent of the left operand of 'inner' is not the first of "
         "the right: 3, 2");
  EXPECT(outer(times, shape(a), v), "[[2, 4, 6], [3, 6, 9]]");
  EXPECT(outer(minus, scalar, any_a), "[[6, 5, 4], [3, 2, 1]]");

  const auto twice = [](int x) { return full(2, x); };
  const auto total = [](auto cell) { return sum(cell); };
  const auto join = [](auto x, auto y) { return catenate(x, y); };
  EXPECT(each(digits, v, scalar), "[71, 72, 73]");
  EXPECT(each(twice, v), "[[1, 1], [2, 2], [3, 3]]");
  EXPECT(shape(each(twice, none)), "[0, 2]");
  EXPECT(at_rank<1>(total, any_a), "[6, 15]");
  EXPECT(at_rank<-1>(total, a), "[6, 15]");
  EXPECT(at_rank<3>(total, a), "21");
  EXPECT(at_rank<1>(join, v, any_a),
         "[[1, 2, 3, 1, 2, 3], [1, 2, 3, 4, 5, 6]]");
  EXPECT((at_rank<1, 0>(join, a, shape(a))), "[[1, 2, 3, 2], [4, 5, 6, 3]]");
  EXPECT(shape(at_rank<1>(join, zeros(0, 2), v)), "[0, 5]");
  return expect::failures;
}
