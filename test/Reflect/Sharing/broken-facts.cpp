// Where one argument could undo what was proved of another, the call fails.
// RUN: %arx -O2 %s %link -o %t && %t | FileCheck %s

#include "kernel.hpp"

constexpr Int far = Int{1} << 40;

[[arx::opaque]] int through_copy(View<Fin<n>, m + 1> at, View<int, n> table) {
  Array<Int, m + 1> copy(at.size());
  const Ref<Int, m + 1> target = copy;
  target = at;
  return table(copy(0));
}
[[arx::extract]] int passes_on(View<Fin<n>, m + 1> at, Ref<Int, k> out,
                               View<int, n> table) {
  out = far;
  return through_copy(at, table);
}

[[arx::opaque]] Array<Fin<n>, m> spoil(Array<Fin<n>, m> at, Ref<Int, k> out,
                                       Is<n>) {
  out = far;
  return at;
}
[[arx::extract]] int returned(Array<Fin<n>, m + 1> at, Ref<Int, k> out,
                              View<int, n> table) {
  return table(spoil(std::move(at), out, table.size())(0));
}

[[arx::extract]] int moved_in(Array<Int, k> own, View<Fin<n>, m + 1> at,
                              View<int, n> table) {
  own += far;
  return table(at(0));
}

struct Window {
  Nat length;
};
[[arx::extract]] void steered(const Window &window, Ref<Int, n> out) {
  expects(window.length <= out.size());
  for (Int i = 0; i < window.length; ++i)
    out(i) = far;
}

[[arx::opaque]] void choose(Fin<n> &at, Ref<Int, k> out, Is<n>) {
  at = 0;
  out = far;
}
[[arx::extract]] int chosen(Fin<n> &at, Ref<Int, k> out, View<int, n> table) {
  choose(at, out, table.size());
  return table(at);
}

[[arx::opaque]] float ratio(View<float, s> a, View<float, t> limit) {
  expects(all(a < limit));
  return sum(a / limit);
}
[[arx::extract]] float against_scalar(View<float, n> a, float top) {
  const Array<float> limit = top;
  check(all(a < limit));
  return ratio(a, limit);
}

[[arx::opaque]] void swap_if(Array<Int, dyn> &a, Array<Int, dyn> &b,
                             bool swaps) {
  if (swaps)
    std::swap(a, b);
}
[[arx::extract]] Int follows(Array<Int, dyn> &a, View<Int, n> seen,
                             bool swaps) {
  Array<Int, dyn> other(a.size());
  swap_if(a, other, swaps);
  a += 1;
  return sum(seen);
}

int main() {
  const Array<int, dyn> table{1, 2};
  for (const bool overlap : {false, true}) {
    const auto attempt = [&](const char *label, auto call) {
      Array<Int, dyn> at{1, 0}, other{0, 0};
      show_outcome(label,
                   [&] { call(at, Ref<Int, dyn>(overlap ? at : other)); });
    };
    attempt("copy", [&](auto &at, auto out) { passes_on(at, out, table); });
    attempt("result",
            [&](auto &at, auto out) { returned(std::move(at), out, table); });
    attempt("moved",
            [&](auto &at, auto out) { moved_in(std::move(at), out, table); });
    attempt("index", [&](auto &at, auto out) { chosen(at(0), out, table); });
    attempt("swapped", [&](auto &at, auto out) { follows(at, out, true); });
    Window windows[] = {{1}, {1}};
    show_outcome("member",
                 [&] { steered(windows[0], {&windows[!overlap].length, 1}); });
  }
  // CHECK-COUNT-6: returned
  // CHECK-NEXT: copy: contract_error
  // CHECK-NEXT: result: contract_error
  // CHECK-NEXT: moved: contract_error
  // CHECK-NEXT: index: contract_error
  // CHECK-NEXT: swapped: contract_error
  // CHECK-NEXT: member: contract_error

  // The callee needs equal shapes, which its caller did not prove.
  show_outcome("rank", [] { against_scalar(sample(100), 2); });
  // CHECK-NEXT: rank: contract_error
}
