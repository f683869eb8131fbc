// Reductions, scans and filters, with NaN and empty arrays.
// RUN: %cxx -DNDEBUG -fsanitize=address,undefined -fsanitize-trap %s -o %t
// RUN: %t
// RUN: %gxx -Wall -Wextra -Werror %s -o %t && %t

#include "../Inputs/expect.hpp"

#include <functional>

using namespace arx;
using namespace std;

/// Outranks the library's function of this name.
Int dot(View<Int, dyn> /*a*/, View<Int, dyn> /*b*/) { return -1; }

int main() {
  const Array<int, dyn, dyn> a = {{3, 9, 1}, {9, 0, 4}};
  const Array<int, dyns> any_a = a;
  const Array<float, dyn> x = {1, NAN, 5, NAN};
  const Array<float, dyn> none;
  const Array<uint8_t, dyn> bytes = {200, 100, 250};

  EXPECT(Vec(all(a >= 0), all(a), any(a > 9), any(any_a)), "[1, 0, 0, 1]");
  EXPECT(Vec(all(none), any(none), argmax(none)), "[1, 0, 0]");
  EXPECT(Vec(min(a), max(any_a), argmin(any_a), argmax(a)), "[0, 9, 4, 1]");
  EXPECT(Vec(isnan(min(x)), isnan(max(x)), argmin(x), argmax(x)),
         "[1, 1, 1, 1]");
  EXPECT(max(none), "-inf");
  EXPECT(min(none), "inf");
  EXPECT(max(concat(-zeros(1), zeros(1))), "0");
  EXPECT(+max(bytes), "250");
  EXPECT(max(a > 3), "1");
  EXPECT(product(bytes), "5000000");
  EXPECT(dot(bytes, bytes), "112500");
  EXPECT(dot(iota(3), iota(3)), "-1");
  EXPECT(arx::dot(iota(3), iota(3)), "5");
  EXPECT(dot(x, none),
         "the shapes of the operands of 'dot' differ: [4] and [0]");
  EXPECT(mean(a), "4.33333");
  EXPECT(isnan(mean(none)), "1");

  EXPECT(sum(a, along(0)), "[12, 9, 5]");
  EXPECT(max(any_a, along(-1)), "[9, 9]");
  EXPECT(argmin(a, along(1)), "[2, 1]");
  EXPECT(mean(a, along(0)), "[6, 4.5, 2.5]");
  EXPECT(all(a, along(1)), "[1, 0]");
  EXPECT(reduce(bit_or<>(), 0, a, along(0)), "[11, 9, 5]");
  EXPECT(sum(bytes, along(0)), "550");
  EXPECT(sum(a, along(2)),
         "the axis of 'sum' is not within the array's rank: 2, 2");

  EXPECT(scan(plus<>(), bytes), "[200, 300, 550]");
  EXPECT(scan(minus<>(), any_a), "[[3, -6, -7], [9, 9, 5]]");
  EXPECT(scan(plus<>(), 1, a, along(0)), "[[4, 10, 2], [13, 10, 6]]");
  EXPECT(scan(plus<>(), 0, none), "[]");
  EXPECT(scan(plus<>(), zeros(0, 3)).shape(), "[0, 3]");

  EXPECT(filter([](float e) { return e > 0; }, x), "[1, 5]");
  EXPECT(filter(a, [](auto row) { return all(row); }), "[[3, 9, 1]]");
  EXPECT(filter(a(0) > 1, any_a, along(1)), "[[3, 9], [9, 0]]");
  EXPECT(filter(bytes, bytes > 100), "[200, 250]");
  EXPECT(filter(bytes > 255, bytes), "[]");
  EXPECT(filter(x > 0, bytes), "the shapes of the mask and the axis that it "
                               "selects from differ: [4] and [3]");
  return expect::failures;
}
