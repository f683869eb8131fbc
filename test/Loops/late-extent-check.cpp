// A check of an extent says nothing of where the stores before it go.
// RUN: %compare-all %s

#include "kernel.hpp"

[[arx::extract]] void turned(View<float, n, m> a, Ref<float, m, n> out) {
  out =
      imap(a.extent(1), a.extent(0), [&](Int i, Int j) { return a(j, i) + 1; });
  check(a.extent(0) == 1);
}

int main() {
  for (Int columns : {1, 2}) {
    const auto a = sample<float>(columns, 150);
    auto out = sample<float>(150, columns);
    try {
      turned(a, out);
    } catch (const contract_error &) {
      show("refused", columns);
    }
    show("turned", out);
  }
}
