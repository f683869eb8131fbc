// Fields of short records share their loads and stores, in program order where
// they meet.
// RUN: %compare %s
// RUN: %compare %s -march=x86-64 -fplugin-arg-arrextract-print-after=schedule \
// RUN:   2>&1 | FileCheck %s
// RUN: %if avx2 %{ %compare %s -march=x86-64-v3 %}

#include "Inputs/guarded.hpp"

// CHECK-LABEL: plan multiply
// CHECK: shuffled %out
[[arx::extract]] void multiply(View<float, n, 2> a, View<float, n, 2> b,
                               Ref<float, n, 2> out) {
  for (Int i = 0; i < a.extent(0); ++i) {
    out(i, 0) = a(i, 0) * b(i, 0) - a(i, 1) * b(i, 1);
    out(i, 1) = a(i, 0) * b(i, 1) + a(i, 1) * b(i, 0);
  }
}

// CHECK-LABEL: plan scale_rows
// CHECK: columns %i lanes=4
// CHECK-NEXT: rows {{%[0-9]+}} height=3
[[arx::extract]] void scale_rows(View<float, n, 3> a, Ref<float, n, 3> out) {
  out = imap(a.extent(0), [&](Int i) { return a(i) * sum(a(i)); });
}

// CHECK-LABEL: plan scale_in_place
[[arx::extract]] void scale_in_place(Ref<float, n, 4> a) {
  a = imap(a.extent(0), [&](Int i) { return a(i) * sum(a(i)); });
}

// The third field is left alone, and the first is read back and stored twice.
template <class T> [[arx::extract]] void shuffle_fields(Ref<T, n, 4> a) {
  for (Int i = 0; i < a.extent(0); ++i) {
    a(i, 0) = a(i, 1);
    a(i, 3) = a(i, 2);
    a(i, 1) = a(i, 0) + a(i, 3);
    a(i, 0) = 1;
    if (a(i, 2) > 0) {
      a(i, 3) = 2;
      a(i, 1) = 3;
    }
  }
}

// A count beyond the lanes must not reach the elements between theirs.
[[arx::extract]] void mark_first(Ref<int, 64> a, int count) {
  for (int i = 0; i < 32; ++i)
    if (i < count)
      a(2 * i) = i;
}

// The second read is safe only after its check.
[[arx::extract]] Array<int, m> checked_pairs(View<int, n> a, Is<m> count) {
  expects(2 * count <= a.size() + 1);
  return imap(count, [&](Int i) {
    const int first = a(2 * i);
    check(2 * i + 1 < a.size());
    return first - a(2 * i + 1);
  });
}

[[arx::extract]] void stretch(View<float, m, n> a, Ref<float, m, 4 * n> out) {
  out = imap(out.shape(), [&](Int i, Int j) { return a(i, j / 4) + j % 2; });
}

// CHECK-LABEL: plan thirds
// CHECK: columns %i lanes=4 vectors=3
// CHECK-NEXT: shuffled %a
[[arx::extract]] Array<int, 3 * n> thirds(View<int, n> a, View<int, 3> gain) {
  return imap(3 * a.size(), [&](Int i) { return a(i / 3) * gain(i % 3); });
}

// CHECK-LABEL: plan blur
// CHECK: merged-axes=2
[[arx::extract]] Array<int, m, n, 3> blur(StridedView<int, m + 1, n + 2, 3> a) {
  return imap(a.extent(0) - 1, a.extent(1) - 2, 3, [&](Int i, Int j, Int c) {
    return a(i, j + 2, c) - a(i + 1, j, c) +
           static_cast<int>(sum(2, [&](Int q) { return a(i, q + j + 1, c); }));
  });
}

// Here the shifted index is a number too.
// CHECK-LABEL: plan numbered
// CHECK-NOT: merged-axes
// CHECK: threads
[[arx::extract]] Array<Int, n, 3> numbered(View<int, n + 1, 3> a) {
  return imap(a.extent(0) - 1, 3,
              [&](Int j, Int c) { return a(j + 1, c) + (j + 1); });
}

template <class T> void try_fields(Int size) {
  auto records = fresh<T>(size, 4);
  shuffle_fields<T>(records);
  show("fields", records);
}

int main() {
  on_both_sides([] {
    for (Int size : {0, 1, 5, 16, 31, 67, 149}) {
      auto pairs = fresh(size, 2);
      multiply(fresh(size, 2), fresh(size, 2), pairs);
      auto triples = fresh(size, 3);
      scale_rows(fresh(size, 3), triples);
      show("apart", pairs, triples);
      scale_rows(triples, triples);
      auto quads = fresh(size, 4);
      scale_in_place(quads);
      show("in place", triples, quads);
      try_fields<double>(size);
      try_fields<std::int16_t>(size);
      auto marks = fresh<int>(64);
      mark_first(marks, static_cast<int>(size));
      show("marks", marks);
      auto padded = fresh<int>(3, size + 2, 4);
      show("records", thirds(fresh<int>(size), fresh<int>(3)),
           blur(fresh<int>(3, size + 2, 3)),
           blur({padded.data(), {3, size + 2, 3}, {4 * (size + 2), 4, 1}}),
           numbered(fresh<int>(size + 1, 3)));
      show("pairs", checked_pairs(fresh<int>(2 * size), size));
      try {
        show("odd", checked_pairs(fresh<int>(2 * size + 1), size + 1));
      } catch (const contract_error &) {
        show("stopped", size);
      }
      for (Int offset : {0, 1, 4, 6}) {
        auto room = fresh(12 * size + offset);
        stretch(fresh(3, size), {room.data() + offset, 3, 4 * size});
        show("stretch", digest(room));
      }
    }
  });
}
