// A last vector of one lane stores one narrow element, whether its mask is a
// constant from the start or becomes one.
// RUN: %compare-all %s

#include "Inputs/guarded.hpp"

using std::int16_t, std::int8_t, std::uint8_t;

[[arx::extract]] void shorts(View<int, 33> a, Ref<int16_t, 33> out) {
  out = cast<int16_t>(a * 3);
}

[[arx::extract]] void ints(View<Int, 9> a, Ref<int, 9> out) {
  out = cast<int>(a + 1);
}

[[arx::extract]] void stencil(View<uint8_t, 131> a, Ref<uint8_t, 129> out) {
  out = imap(129, [&](Int i) {
    return static_cast<uint8_t>((a(i) + 2 * a(i + 1) + a(i + 2)) / 4);
  });
}

[[arx::opaque]] void bytes(View<int, n> a, Ref<int8_t, n> out) {
  out = cast<int8_t>(a);
}

[[arx::extract]] void inlined(View<int, 17> a, Ref<int8_t, 17> out) {
  bytes(a, out);
}

[[arx::extract]] void one_lane(View<int, 16> a, Ref<int8_t, 16> out) {
  for (Int i = 0; i < 16; ++i)
    if (i * i == 25)
      out(i) = static_cast<int8_t>(a(i));
}

template <class From, class To> void run(Int read, Int written, auto kernel) {
  auto out = fresh<To>(written);
  kernel(fresh<From>(read), out);
  show("stored", out);
}

int main() {
  on_both_sides([] {
    run<int, int16_t>(33, 33, shorts);
    run<Int, int>(9, 9, ints);
    run<uint8_t, uint8_t>(131, 129, stencil);
    run<int, int8_t>(17, 17, inlined);
    run<int, int8_t>(16, 16, one_lane);
  });
}
