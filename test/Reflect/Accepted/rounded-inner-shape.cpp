// The arrays in an `imap` have the shape that it gives them, even where that
// follows from a sum of floats, two copies of which may round differently.
// RUN: %compare-all %s

#include "kernel.hpp"

#include <bit>

Int last_bits(float x) { return 1 + (std::bit_cast<std::uint32_t>(x) & 63U); }

// The second sum shares a loop with the first, which changes its order.
template <class F> auto with_width(Int terms, View<float, dyn> a, F make) {
  const Int count = std::clamp<Int>(terms, 0, a.size());
  const Int width = last_bits(sum(count, [&](Int j) { return a(j); }));
  const double squares = sum(count, [&](Int j) { return double{a(j)} * a(j); });
  return make(width, squares < 0 ? 0 : width);
}

[[arx::extract]] Array<Int, dyn, dyn> rows(Nat count, Int x, Int y,
                                           View<float, n> a) {
  return imap(count, [&](Int) {
    return with_width(x + y, a, [](Int width, Int value) {
      return imap(width, [&](Int) { return value; });
    });
  });
}

[[arx::extract]] Array<Int, dyn, dyn, dyn> squares(Nat count, int bits,
                                                   View<float, n> a) {
  return imap(count, [&](Int) {
    return with_width(Int{1} << bits, a, [](Int width, Int value) {
      return imap(width, width + 1, [&](Int, Int) { return value; });
    });
  });
}

int main() {
  Array<float, dyn> a(4096);
  for (Int i = 0; i < a.size(); ++i)
    a(i) = static_cast<float>(i * 7 % 113) * 0.37F - 20.7F;
  for (const int bits : {7, 9, 12}) {
    const auto flat = rows(3, Int{1} << bits, 0, a);
    const auto deep = squares(2, bits, a);
    show("agree", all(flat == flat.extent(1)), all(deep == deep.extent(1)),
         deep.extent(2) - deep.extent(1));
  }
  show("empty", rows(0, INT64_MAX, 1, a).size(), squares(0, 99, a).size());
}
