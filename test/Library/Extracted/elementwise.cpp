// The operators give the same with the plugin, at fixed and any rank.
// RUN: %compare %s > %t

#include "../Inputs/ranks.hpp"

using namespace arx;
using namespace harness;
using std::tuple;

template <class A> [[arx::extract]] auto arithmetic(A a, int x) {
  return tuple(a + a * x - 1, 1000 / (abs(a) + 1), a % 7, -a, +a, ~a);
}

template <class A> [[arx::extract]] auto bits(A a) {
  const auto bytes = cast<std::uint8_t>(a);
  return tuple((a & 12) | (a ^ 5), bytes << 3, a >> (bytes % 4), bytes + bytes);
}

template <class A> [[arx::extract]] auto logic(A a) {
  return tuple(a < 0 || a >= 50, !(a == 3) && a != 4, (a <= 9) & (a > -9),
               where(a > 0, a, 0.5));
}

template <class A> [[arx::extract]] auto extension(A a) {
  const Array<int> scalar = 3;
  const Array<int, dyns> hidden = scalar;
  return tuple(
      scalar * a, a - hidden,
      map([](int x, int y, int z) { return x * y + z; }, hidden, a, 1));
}

template <class A> [[arx::extract]] auto updates(A a) {
  ArrayOf<std::int16_t, rank_v<A>> b = a;
  b += a;
  b *= 3;
  b -= reverse(b);
  b /= 2;
  b ^= 1;
  return b;
}

[[arx::extract]] Array<Int, 2> with_shape(View<int, dyn, dyn> a) {
  return iota(2) + 2 * a.shape();
}

int main() {
  at_each_rank<int>(0, [](auto a) {
    show("arithmetic", arithmetic(a, 3));
    show("bits", bits(a));
    show("logic", logic(a));
    show("extension", extension(a));
    show("updates", updates(a));
  });
  show("with_shape", with_shape(sample<int>(3, 4)));
}
