// A kernel calls external functions of any linkage, and frees their results.
// RUN: %compare %s
// RUN: %if !sanitized-plugin %{ %compare %s -O0 -fsanitize=address %}

#include "harness.hpp"

#include <algorithm>

using namespace arx;
constexpr Size<"n"> n;

[[arx::external]] static float local(float x) noexcept { return x + 1; }

template <class T> [[arx::external]] Array<T, n> copied(View<T, n> a) {
  Array<T, n> result(a.extent(0));
  std::copy_n(a.data(), a.size(), result.data());
  return result;
}

[[arx::external]] float total(const Array<float, n> &a) { return sum(a); }

class Scale {
  float factor = 3;
  [[arx::external]] float apply(float x) const { return factor * x; }

public:
  [[arx::extract]] float twice(float x) const { return apply(apply(x)); }
};

[[arx::extract]] Array<float, n> mixed(View<float, n> a) {
  const Array<float, n> b = copied<float>(a);
  return b * local(2) + total(b);
}

// Nothing calls this kernel, so the program needs no definition of `absent`.
[[arx::external]] int absent(int x);
[[arx::extract]] inline int uncalled(int x) { return absent(x); }

int main() {
  harness::show("member", Scale().twice(2));
  for (const Int size : {0, 5})
    harness::show("arrays", mixed(harness::sample(size)));
}
