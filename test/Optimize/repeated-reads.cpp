// Work is not repeated for each read where many indices lead to one element,
// nor for each element of a row that a branch chooses.
// RUN: %compare %s -fplugin-arg-arrextract-report \
// RUN:   -fplugin-arg-arrextract-print-after=optimize 2> %t
// RUN: FileCheck %s < %t

#include "kernel.hpp"

auto costly(View<float, dyn> w) {
  return imap(256, [&](Int v) { return sum(w * static_cast<float>(v)); });
}

// CHECK: stored 'narrowed': its elements are read repeatedly
[[arx::extract]] Array<float, n> by_cast(View<float, k> w, Is<n> size) {
  const auto narrowed = costly(w);
  return imap(size,
              [&](Int i) { return narrowed(static_cast<std::uint8_t>(i)); });
}

// CHECK: stored 'scaled': its elements are read repeatedly
[[arx::extract]] Array<float, n> by_any_step(View<float, k> w, Is<n> size,
                                             Fin<4> step) {
  expects(size <= 64);
  const auto scaled = costly(w);
  return imap(size, [&](Int i) { return scaled(i * step); });
}

// CHECK: stored 'rounded': its elements are read repeatedly
[[arx::extract]] Array<float, n> by_float(View<float, k> w, Is<n> size) {
  const auto rounded = costly(w);
  return imap(size, [&](Int i) {
    const auto at = static_cast<Int>(static_cast<float>(i) * 0.125F);
    check(0 <= at && at < 256);
    return rounded(at);
  });
}

// CHECK: stored 'offset': its elements are read repeatedly
[[arx::extract]] Array<float, n> by_stored_offset(View<float, k> w,
                                                  Is<n> size) {
  const auto offset = costly(w);
  return imap(size, [&](Int i) {
    Array<Int, 2> starts{0, 0};
    starts(1) = i / 256 * 256;
    return offset(i - starts(1));
  });
}

// CHECK: stored 'negated': its elements are read repeatedly
[[arx::extract]] Array<float, n> by_negative_base(View<float, k> w, Is<n> size,
                                                  Is<m> turns) {
  const auto negated = costly(w);
  return imap(size, [&](Int i) {
    return sum(turns, [&](Int j) {
      const Int at = (j * -2) + i;
      return 0 <= at && at < 256 ? negated(at) : 0;
    });
  });
}

// CHECK-NOT: stored 'strided'
[[arx::extract]] Array<float, n> by_positive_step(View<float, k> w, Is<n> size,
                                                  Fin<4> step) {
  expects(size <= 64 && step > 0);
  const auto strided = costly(w);
  return imap(size, [&](Int i) { return strided(i * step); });
}

// CHECK-LABEL: entry chosen_rows(
// CHECK: = imap {{.*}} { %{{[^ ]*}}: i64 ->
[[arx::extract]] Array<float, m, n>
chosen_rows(View<bool, m> first, View<float, m, n> a, View<float, m, n> b) {
  return stack(Vec(first.size()), Vec(a.extent(1)),
               [&](Vec<1> i) { return first(i) ? a(i) : b(i); });
}

int main() {
  const auto w = sample(9);
  show("cast", by_cast(w, 300));
  show("any", by_any_step(w, 5, 0), by_any_step(w, 5, 3));
  show("float", by_float(w, 40));
  show("hidden", by_stored_offset(w, 300), by_negative_base(w, 9, 4));
  show("positive", by_positive_step(w, 9, 2));
  show("rows", chosen_rows(sample<bool>(5), sample(5, 19), sample(5, 19)));
}
