// A loop's costly stores run ahead of its ordered sum, unless either needs what
// the other does.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan softmax
// CHECK: for %j line
// CHECK-NEXT: columns %j lanes=4
// CHECK: for %j in-order
[[arx::extract]] void softmax(View<float, m, n> a, Ref<float, m, n> o) {
  const auto [rows, cols] = a.shape();
  for (Int i = 0; i < rows; ++i) {
    float total = 0;
    for (Int j = 0; j < cols; ++j) {
      o(i, j) = std::exp(a(i, j));
      total += o(i, j);
    }
    for (Int j = 0; j < cols; ++j)
      o(i, j) /= total;
  }
}

// CHECK-LABEL: plan in_place
// CHECK: columns %i lanes=4
// CHECK: for %i in-order
[[arx::extract]] float in_place(Ref<float, n> a) {
  float total = 0;
  for (Int i = 1; i < a.size(); ++i) {
    const float e = std::exp(a(i));
    total = (total / 2) + e;
    a(i) = e;
  }
  return total;
}

// CHECK-LABEL: plan needs_the_old_value
// CHECK-NOT: columns
[[arx::extract]] float needs_the_old_value(Ref<float, n> a) {
  float total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    const float old = a(i);
    a(i) = std::exp(old);
    total += a(i) - old;
  }
  return total;
}

// CHECK-LABEL: plan needs_the_total
// CHECK-NOT: columns
[[arx::extract]] float needs_the_total(Ref<float, n> a) {
  float total = 0;
  for (Int i = 0; i < a.size(); ++i) {
    a(i) = std::tanh(a(i) - total);
    total += a(i);
  }
  return total;
}

// CHECK-LABEL: plan looks_ahead
// CHECK-NOT: columns
[[arx::extract]] float looks_ahead(Ref<float, n> a) {
  float total = 0;
  for (Int i = 0; i < a.size() - 1; ++i) {
    a(i) = std::exp(a(i));
    total += a(i + 1);
  }
  return total;
}

int main() {
  for (const Int size : {0, 1, 2, 17, 100}) {
    const auto o = fresh(size % 11, size);
    softmax(fresh(size % 11, size), o);
    show("apart", digest(o));
    softmax(o, o);
    show("the same array", digest(o));
    for (auto *kernel :
         {in_place, needs_the_old_value, needs_the_total, looks_ahead}) {
      const auto a = fresh(size);
      const float total = kernel(a);
      show("one row", total, digest(a));
    }
  }
}
