// An assignment needs a temporary only if it reads what it overwrites, or may
// fail.
// RUN: %compare %s -fplugin-arg-arrextract-print-after=schedule 2>&1 \
// RUN:   | FileCheck %s

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan relu
// CHECK: array {{%[0-9]+}} target=%out
[[arx::extract]] void relu(View<float, n> a, Ref<float, n> out) {
  out = imap(a.extent(0), [&](Int i) { return std::max(a(i), 0.0F) + 1; });
}

// CHECK-LABEL: plan centre
// CHECK: array {{%[0-9]+}} target=%a
// CHECK: array {{%[0-9]+}} element
[[arx::extract]] void centre(Ref<float, m, n> a) {
  a = imap(a.extent(0), [&](Int i) { return a(i) - sum(a(i)); });
}

// CHECK-LABEL: plan flip
// CHECK: array {{%[0-9]+}} heap
[[arx::extract]] void flip(Ref<float, n> a) { a = reverse(a); }

// CHECK-LABEL: plan by_first
// CHECK: array {{%[0-9]+}} heap
[[arx::extract]] void by_first(Ref<float, m, n + 1> a) {
  a = imap(a.extent(0), [&](Int i) { return a(i) - a(i, 0); });
}

// CHECK-LABEL: plan add_row
[[arx::extract]] void add_row(Ref<float, m, n> a, Fin<m> to, Fin<m> from) {
  a(to) = a(to) + a(from);
}

[[arx::extract]] void mirror(View<float, n> a, Ref<float, n> out) {
  out = reverse(a);
}

// CHECK-LABEL: plan checked
// CHECK: array {{%[0-9]+}} heap
[[arx::extract]] void checked(Ref<float, n> a) {
  a = imap(a.extent(0), [&](Int i) {
    check(a(i) < 5);
    return a(i) + 1;
  });
}

// CHECK-LABEL: plan pitched
[[arx::extract]] void pitched(StridedView<float, m, n> a,
                              StridedRef<float, m, n> out) {
  out = a + out;
}

int main() {
  for (Int size : {2, 7, 67, 200}) {
    auto a = fresh(size);
    relu(a, a);
    relu({a.data(), size - 1}, {a.data() + 1, size - 1});
    flip(a);
    mirror(a, a);
    a(size - 1) = 9;
    harness::show_outcome("checked", [&] { checked(a); });
    auto b = fresh(5, size);
    centre(b);
    by_first(b);
    add_row(b, 1, 3);
    add_row(b, 2, 2);
    show("results", a, b);

    float *p = b.data();
    const Vec<2> shape = {2, size / 2};
    pitched({p, shape, Vec<2>{size, 1}},
            {p + 2 * size, shape, Vec<2>{size, 2}});
    pitched({p, shape, Vec<2>{1, 2}}, {p + 1, shape, Vec<2>{2 * size, 1}});
    pitched({p, shape, Vec<2>{0, 0}}, {p, shape, Vec<2>{size, 1}});
    show("pitched", b);
  }
}
