// What is checked or known of the elements of an array serves later reads,
// until a store may change it.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] Array<float, k> gather(View<float, n> a,
                                        View<Fin<n + TWIN(0, 1)>, k> at) {
  // wrong-error@+1 {{may be out of bounds}}
  return imap(at.size(), [&](Int i) { return a(at(i)); });
}

[[arx::extract]] void csr(View<Int, m + 1> ptr, View<Fin<n>, k> column,
                          View<float, k> value, View<float, n> x,
                          Ref<float, m> y) {
  const Int rows = y.size();
  expects(ptr(0) == 0 && ptr(rows) == value.size());
  expects(all(imap(rows - TWIN(0, rows > 0),
                   [&](Int i) { return ptr(i) <= ptr(i + 1); })));
  for (Int i = 0; i < rows; ++i) {
    float total = 0;
    for (Int p = ptr(i); p < ptr(i + 1); ++p) {
      // wrong-error@+1 {{[arx-bounds]}}
      const float entry = value(p);
      total += entry * x(column(p));
    }
    y(i) = total;
  }
}

[[arx::extract]] float checked_first(View<float, n> a, View<int, k> at) {
  expects(all(at >= 0) && !any(at >= a.size() + TWIN(0, 1)));
  float total = 0;
  for (const int i : at)
    // wrong-error@+1 {{may be out of bounds}}
    total += a(i);
  return total;
}

// Two arrays of one type may be the same memory.
[[arx::extract]] void
scatter(View<Int, k> at,
        Ref<std::conditional_t<TWIN(1, 0), float, Int>, n> out) {
  expects(all(at >= 0) && all(at < out.size()));
  for (Int i = 0; i < at.size(); ++i)
    // wrong-error@+1 {{could not decide}}
    out(at(i)) += 1;
}

[[arx::extract]] float overwritten(View<float, n> a, Ref<Int, 2> at, Fin<2> i) {
  check(at(0) >= 0 && at(0) < a.size());
  at(TWIN(1, i)) = -1;
  // wrong-error@+1 {{may be out of bounds}}
  return a(at(0));
}

[[arx::extract]] Array<float, n> computed(View<float, n> a) {
  const auto from = imap(a.size(), [&](Int i) { return a.size() - i; });
  // wrong-error@+1 {{may be out of bounds}}
  return imap(a.size(), [&](Int i) { return a(from(i) - TWIN(1, 0)); });
}

[[arx::extract]] Array<float, n> neighbours(View<float, n + 2> a) {
  const int offsets[] = {-1, 0, TWIN(1, 2)};
  return imap(a.size() - 2, [&](Int i) {
    // wrong-error@+1 {{may be out of bounds}}
    return sum(3, [&](Int d) { return a(i + 1 + offsets[d]); });
  });
}

[[arx::extract]] Array<float, n> sorted_by_index(View<float, n> a) {
  const Int size = a.size();
  Array<Int, dyn> order(size);
  for (Int i = 0; i < size; ++i)
    order(i) = i;
  for (Int i = 0; i < size; ++i)
    for (Int j = i + 1; j < size; ++j)
      if (a(order(j)) < a(order(i)))
        std::swap(order(i), order(j));
  // wrong-error@+1 {{may be out of bounds}}
  return imap(size, [&](Int i) { return a(order(i) + TWIN(0, 1)); });
}

[[arx::extract]] float descent(View<float, n> a, Ref<Int, n> stack) {
  Int top = 0;
  for (Int i = 0; i < a.size(); ++i) {
    // wrong-error@+1 {{[arx-bounds]}}
    while (top > 0 && a(stack(top - 1)) < a(i))
      --top;
    stack(top++) = i + TWIN(0, 5);
  }
  return top > 0 ? a(0) : 0;
}

[[arx::extract]] Int first_match(View<char, n> text, View<char, m> word) {
  const Int length = word.size();
  expects(length > 0);
  Array<Int, dyn> border(length);
  for (Int i = 1, matched = 0; i < length; ++i) {
    while (matched > 0 && word(i) != word(matched))
      matched = border(matched - 1);
    if (word(i) == word(matched))
      ++matched;
    border(i) = matched;
  }
  Int matched = 0;
  for (Int i = 0; i < text.size(); ++i) {
    // wrong-error@+1 {{[arx-bounds]}}
    const char wanted = word(matched);
    while (matched > 0 && text(i) != word(matched) && wanted != 0)
      matched = border(matched - 1);
    if (text(i) == word(matched))
      ++matched;
    if (matched == length + TWIN(0, 1))
      return i + 1 - length;
  }
  return -1;
}
