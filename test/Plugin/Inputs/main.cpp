// Prints what each kernel gives. Given an argument, it then fails a check.

#include "kernels.hpp"

#include <cstdio>

// kernels.cpp has another function of this name.
[[arx::extract]] static int local(int x) { return x + 10 + bonus(); }

int main(int count, char ** /*arguments*/) {
  const int numbers[] = {1, 2, 3};
  const arx::View<int, n> a{numbers, 3};
  std::printf("last %d, doubled %d, total %d, local %d, other %d\n", last(a),
              doubled(a)(1), total_of_ints(a), local(0), from_other_file(a));
  std::fflush(stdout);
  return count > 1 ? last({numbers, 0}) : 0;
}
