// The second file of the program in main.cpp.

#include "kernels.hpp"

[[arx::extract]] static int local(int x) { return x + 20 + bonus(); }

int last(arx::View<int, n + 1> a) { return a(a.extent(0) - 1) + bonus(); }

int from_other_file(arx::View<int, n> a) {
  return doubled(a)(0) + total<int>(a) + local(0);
}
