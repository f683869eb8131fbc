// Flags that change what the source means change the kernels likewise.
// RUN: %compare %s
// RUN: %compare -funsigned-char -fshort-enums -fshort-wchar -ffp-eval-method=double -fno-builtin %s
// RUN: %compare -fno-strict-aliasing -DPUNS -ffast-math -fprotect-parens %s

#include "kernel.hpp"

#include <cstring>

enum Level { low, high };
struct Record {
  Level level;
  char mark;
  wchar_t letter;
};

[[arx::extract]] auto fields(Record r, View<char, n> text) {
  return std::tuple{r.level + r.mark, Int{wchar_t(r.letter * 70000)}, sum(text),
                    Int{"\xF0"[0]}, Int{sizeof r}};
}

[[arx::extract]] Int absorbed(float big, float small) {
  return static_cast<Int>((big + small) - big);
}

inline int line(int at = __builtin_LINE()) { return at; }
struct Placed {
  int at = __builtin_LINE();
};
[[arx::extract]] auto lines(int x) {
  return std::pair{line() + x, Placed{}.at};
}

[[arx::extract]] float punned(Ref<int, n> bits, View<float, n> reals) {
  float total = 0;
  for (Int i = 0; i < bits.size(); ++i) {
    bits(i) = 0x3F800000;
    total += reals(bits.size() - 1 - i);
  }
  return total;
}

int main() {
  volatile float big = 1e9F;
  show("flags", fields({high, '\xC8', 3}, full(5, '\x90')), absorbed(big, 1),
       lines(0));
#ifdef PUNS
  Array<int, dyn> bits(66);
  show("puns", punned(bits, {reinterpret_cast<float *>(bits.data()), 66}));
#endif
}
