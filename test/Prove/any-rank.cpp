// Functions over runs of axes are proved once for every rank.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] Array<float, s> add(View<float, s> a,
                                     View<float, TWIN(s, t)> b) {
  // wrong-error@+1 {{[arx-shape]}}
  return a + b;
}

[[arx::extract]] auto flipped(View<float, s> a) {
  return imap(reverse(a.shape()), [&](const auto &at) {
    // wrong-error@+1 {{may be out of bounds}}
    return a(TWIN(reverse(at), at));
  });
}

[[arx::extract]] Array<float, s - t + 1> conv(View<float, t> w,
                                              View<float, s> a) {
  expects(w.shape() <= a.shape());
  return imap(a.shape() - w.shape() + 1, [&](const auto &i) {
    return sum(w.shape(), [&](const auto &j) {
      // wrong-error@+1 {{may be out of bounds}}
      return w(j) * a(i + j + TWIN(0, 1));
    });
  });
}

[[arx::extract]] Array<float, s> halved(View<float, 2 * s> a) {
  return imap(a.shape() / 2, [&](const auto &at) {
    // wrong-error@+1 {{may be out of bounds}}
    return a(2 * at + TWIN(1, 2));
  });
}

[[arx::extract]] Array<float, s, m> row_sums(View<float, s, m, n> a) {
  // wrong-error@+1 {{[arx-shape]}}
  return sum(a, along(TWIN(-1, -2)));
}

[[arx::extract]] Array<float, s> there_and_back(View<float, s> a) {
  // wrong-error@+1 {{[arx-shape]}}
  return reshape(a.shape() + TWIN(0, 1), ravel(transpose(a)));
}

[[arx::extract]] auto as_matrix(View<float, m, s> a) {
  expects(a.extent(0) > 0);
  // wrong-error@+1 {{[arx-shape]}}
  return reshape(a, a.extent(0), a.size() / (a.extent(0) + TWIN(0, 1)));
}

[[arx::extract]] float first(View<float, s> a) {
  expects(a.size() >= TWIN(1, 0));
  // wrong-error@+1 {{may be out of bounds}}
  return a(0 * a.shape());
}

[[arx::extract]] Array<float, s> relaxed(View<float, s> a, Nat steps) {
  Array<float, s> field = a;
  for (Int step = 0; step < steps; ++step)
    // wrong-error@+1 {{[arx-shape]}}
    field = (field + TWIN(rotate(1, field), transpose(field))) / 2;
  return field;
}
