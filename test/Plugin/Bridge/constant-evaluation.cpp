// A marked constexpr function keeps its body for constant expressions.
// RUN: %compare %s | FileCheck %s
// CHECK: halves: 4 3 1

#include "harness.hpp"

[[arx::extract]] constexpr int half(int x) { return x / 2; }
// Clang emits this one before it has read the rest of the file.
[[arx::extract, gnu::used]] constexpr int third(int x) { return x / 3; }

static_assert(half(8) == 4 && third(9) == 3);
const int global = half(8);

int main(int count, char ** /*arguments*/) {
  const int numbers[third(9)] = {};
  harness::show("halves", global, std::size(numbers), half(count + 1));
}
