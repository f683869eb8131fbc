// Size names are solved from the arguments, and mean something only where they
// are spelt. The entry tests what they say.
// RUN: %compare %s > %t
// RUN: %arx -DENTRY_CHECKS %s %link -o %t.exe && %t.exe | FileCheck %s

#include "kernel.hpp"

template <auto Rows, auto Cols> using Matrix = View<float, Rows, Cols>;
using Signal = View<float, n + 2>;

[[arx::extract]] Array<float, n> smooth(Signal a) {
  return imap(a.size() - 2, [&](Int i) { return a(i) + a(i + 2); });
}

[[arx::extract]] Array<float, m> evens(View<float, m + m + 1> a) {
  return imap(a.size() / 2, [&](Fin<m> i) { return a(2 * i + 1); });
}

[[arx::extract]] float trace(Matrix<n, n> a) {
  return sum(a.extent(0), [&](Int i) { return a(i, i); });
}

[[arx::extract]] float at(View<float, m, n> a, Ix<m, n> index, Nat times) {
  return a(index) * static_cast<float>(times);
}

[[arx::extract]] Array<float, m> gather(View<float, n> a,
                                        View<Fin<n>, m> from) {
  return map([&](Int i) { return a(i); }, from);
}

template <class T> [[arx::extract]] T clamped(View<T, n> a, Fin<n> i, Nat j) {
  Fin<n> chosen;
  chosen = j < i ? j : std::min(i, a.size());
  return a(chosen);
}

template <auto... E> Int deduced(View<float, E...> a) { return a.size(); }
template <class A> Int by_type(A a) { return a.size(); }

[[arx::extract]] Int carried_names(View<float, n> a, View<float, m> b) {
  auto c = a;
  c = b;
  decltype(a) d = b;
  return deduced(c) + by_type(d) +
         smooth(concat(a, Array<float, 2>{1, 2})).size();
}

[[arx::extract]] Array<float, k> positive(View<float, n> a) {
  const Array<float, k> kept = filter([](float x) { return x > 0; }, a);
  const Array<float, 2 * k> twice = concat(kept, kept);
  return take(kept.size(), twice);
}

[[arx::extract]] Array<Fin<n>, n> rotated_indices(Is<n> size) {
  Array<Fin<n>, n> all(size);
  for (Int i = 0; i < size; ++i)
    all(i) = i + 1 < size ? i + 1 : 0;
  return all;
}

[[arx::extract]] Array<float, s, n> last_axis(View<float, s, n> a,
                                              View<float, s> scale) {
  return imap(scale.shape(), a.extent(a.rank() - 1),
              [&](auto outer, Int j) { return a(outer, j) * scale(outer); });
}

int main() {
#ifdef ENTRY_CHECKS
  // CHECK: short: smooth: {{.*}}a.extent(0)
  show_failure("short", [] { smooth(sample(1)); });
  // CHECK: even: evens: {{.*}}a.extent(0) = 4
  show_failure("even", [] { evens(sample(4)); });
  // CHECK: oblong: trace: {{.*}}a.extent(1) == n{{.*}}3{{.*}}2
  show_failure("oblong", [] { trace(sample(2, 3)); });
  // CHECK: index: at: {{.*}}index[1] < n
  show_failure("index", [] { at(sample(2, 3), {1, 3}, 1); });
  // CHECK: negative: at: {{.*}}times = -1
  show_failure("negative", [] { at(sample(2, 3), {1, 2}, -1); });
  // CHECK: element: gather: {{.*}}from
  show_failure("element", [] { gather(sample(2), Array<Int, dyn>{0, 2}); });
  // CHECK: rank: last_axis:
  show_failure("rank", [] { last_axis(sample(2, 3), sample(2, 3)); });
#else
  for (const Int size : sizes) {
    const auto a = sample(size + 2);
    show("solved", smooth(a), evens(sample(2 * size + 1)),
         trace(sample(size, size)));
    show("indices", at(sample(size + 1, 2), {size, 1}, 3),
         gather(a, rotated_indices(size + 2)));
    show("mixed", clamped<float>(a, 1, size));
    show("names", carried_names(a, sample(3)), positive(a),
         last_axis(sample(2, size, 3), sample(2, size)));
  }
#endif
}
