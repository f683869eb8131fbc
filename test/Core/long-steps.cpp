// A counter may cross most of its type, as long as it stays inside.
// RUN: %compare-all %s
// RUN: %arx -DFAILING %s %link -o %t
// RUN: %t | FileCheck %s

#include "kernel.hpp"

constexpr Int huge = Int{1} << 61;

[[arx::extract]] auto up(View<int, 8> a, Int low, Int high, Int step) {
  expects(step > 0);
  Int total = 0;
  Int i = low;
  for (; i < high; i += step)
    total += a((i >> 61) & 7);
  return std::pair{total, i};
}

[[arx::extract]] Int down(View<int, 8> a, Int high, Int low) {
  Int total = 0;
  for (Int i = high; i >= low; i -= huge + 1)
    total += i >= 0 && i < a.size() ? a(i) : 1;
  return total;
}

[[arx::extract]] Int beside(View<int, 8> a, int count, Int at, Int back,
                            Int step) {
  Int total = 0;
  for (int i = 0; i < count; ++i, at += step, back -= step)
    total +=
        (at >= 0 && at < 8 ? a(at) : 1) + (back >= 0 && back < 8 ? a(back) : 2);
  return total;
}

// The steps are never computed if the loop is never entered.
[[arx::extract]] Int unentered(View<int, n> a, Int count, int width) {
  expects(width > 0);
  Int total = 0;
  int j = 0;
  for (Int i = 0; i < count; i += width * width, j += 3 * width)
    total += j < a.size() ? a(j) : 1;
  return total;
}

int main() {
  const auto a = sample<int>(8);
  show("up", up(a, INT64_MIN, 2 * huge, huge), up(a, INT64_MIN, 1, INT64_MAX),
       up(a, -3 * huge, 3 * huge, 3 * huge), up(a, 9, INT64_MIN, huge),
       up(a, -5, 12, 3));
  show("down", down(a, 3 * huge + 5, -2 * huge), down(a, INT64_MIN, INT64_MAX));
  show("beside", beside(a, 6, -3 * huge + 1, 3 * huge + 2, huge),
       beside(a, 2, 0, 0, 2 * huge - 1), beside(a, 5, 7, 0, -1));
  show("unentered", unentered(a, 0, INT32_MAX), unentered(a, 20, 2));
#ifdef FAILING
  // CHECK: up: {{.*}}loop counter 'i' may overflow
  show_failure("up", [&] { up(a, INT64_MIN, INT64_MAX, huge); });
  // CHECK: beside: {{.*}}loop counter 'at' may overflow
  show_failure("beside", [&] { beside(a, 7, -3 * huge, 3 * huge, huge); });
#endif
}
