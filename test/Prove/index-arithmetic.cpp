// Indices made by sums, products, divisions and choices are proved in bounds.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] Array<float, m, n> unflatten(View<float, m * n> a, Is<m> rows,
                                              Is<n> cols) {
  return imap(rows, cols, [&](Int i, Int j) {
    // wrong-error@+1 {{index may be out of bounds on axis 0 of 'a'}}
    return a(i * TWIN(cols, rows) + j);
  });
}

[[arx::extract]] void flatten3(View<float, m, n, k> a, Ref<float, dyn> out) {
  const auto [x, y, z] = a.shape();
  expects(out.size() == x * y * z);
  for (Int i = 0; i < x; ++i)
    for (Int j = 0; j < y; ++j)
      for (Int p = 0; p < z; ++p)
        // wrong-error@+1 {{may be out of bounds}}
        out((i * y + j) * TWIN(z, y) + p) = a(i, j, p);
}

[[arx::extract]] float by_division(View<float, m, n> a) {
  const auto [rows, cols] = a.shape();
  return sum(rows * cols, [&](Int p) {
    // wrong-error@+1 {{may be out of bounds}}
    return a(p / TWIN(cols, rows), p % cols);
  });
}

[[arx::extract]] auto regrouped(View<float, n, n, 8> a) {
  // wrong-error@+1 {{[arx-shape]}}
  return reshape(a, TWIN(8, 9), a.extent(0), a.extent(1));
}

[[arx::extract]] auto along_either(View<float, m, n> a, Int by, Int axis) {
  expects(0 <= axis && axis < TWIN(2, 3));
  // wrong-error@+1 {{axis}}
  return rotate(by, a, along(axis));
}

[[arx::extract]] void pool(View<float, 2 * m, 2 * n> a, Ref<float, m, n> out) {
  out = imap(out.extent(0), out.extent(1), [&](Int i, Int j) {
    return sum(2, TWIN(2, 3), [&](Int p, Int q) {
      // wrong-error@+1 {{may be out of bounds on axis 1}}
      return a(2 * i + p, 2 * j + q);
    });
  });
}

[[arx::extract]] auto strided(View<float, n> a, View<float, k> w, Int stride) {
  expects(stride > 0 && !w.empty() && w.size() <= a.size());
  const Int count = (a.size() - w.size()) / stride + TWIN(1, 2);
  return imap(count, [&](Int i) {
    // wrong-error@+1 {{may be out of bounds}}
    return sum(w.size(), [&](Int j) { return a(i * stride + j) * w(j); });
  });
}

[[arx::extract]] Array<float, n> clamped(View<float, n> a) {
  const Int last = a.size() - TWIN(1, 0);
  return imap(a.size(), [&](Int i) {
    // wrong-error@+1 {{may be out of bounds}}
    return a(std::max<Int>(i - 1, 0)) + a(std::min(i + 1, last));
  });
}

[[arx::extract]] Array<float, n> periodic(View<float, n> a) {
  const Int size = a.size();
  return imap(size, [&](Int i) {
    // wrong-error@+1 {{may be out of bounds}}
    return a((i + 1) % size) - a((i - 1 + TWIN(size, 0)) % size);
  });
}

[[arx::extract]] void tiled(View<float, n> a, Ref<float, n> out) {
  const Int size = a.size();
  for (Int tile = 0; tile < (size + 7) / 8; ++tile)
    for (Int i = 8 * tile; i < std::min(8 * tile + 8, size + TWIN(0, 1)); ++i)
      // wrong-error@+1 {{may be out of bounds}}
      out(i) = 2 * a(size - 1 - (size - 1 - std::min(i, size - 1)));
}

[[arx::extract]] float packed(View<float, dyn> lower, Nat order) {
  expects(order < 100000 && lower.size() == order * (order + 1) / 2);
  float total = 0;
  for (Int i = 0; i < order; ++i)
    for (Int j = 0; j <= i + TWIN(0, 1); ++j)
      // wrong-error@+1 {{may be out of bounds}}
      total += lower(i * (i + 1) / 2 + j);
  return total;
}

[[arx::extract]] Fin<1 + n * n> square(Is<n> x) {
  // wrong-error@+1 {{the result}}
  return x * x + TWIN(0, 1);
}

[[arx::extract]] Int average(View<Int, n> a) {
  expects(a.size() >= TWIN(1, 0));
  Int total = 0;
  for (const Int x : a)
    total += x;
  // wrong-error@+1 {{[arx-division]}}
  return total / a.size();
}

[[arx::extract]] Int sign_of(Int x) {
  if (x < 0)
    return -1;
  if (x == 0)
    return 0;
  if (x > TWIN(0, 1))
    return 1;
  // wrong-error@+1 {{'absurd' may be reached}}
  return absurd();
}

[[arx::extract]] auto axes_reversed(View<float, m, n, k, dyn> a) {
  const auto [x, y, z, w] = a.shape();
  // wrong-error@+1 {{[arx-shape]}}
  return reshape(Vec(w, z, y, TWIN(x, y)), a);
}

[[arx::extract]] auto unflattened(View<float, m, n, k> a) {
  const auto [x, y, z] = a.shape();
  return imap(z, y, x, [&](Int i, Int j, Int l) {
    const Int flat = (((i * y) + j) * x) + l;
    // wrong-error@+1 {{may be out of bounds}}
    return a((flat / z / y) + TWIN(0, 1), flat / z % y, flat % z);
  });
}
