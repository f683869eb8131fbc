// Members and friends that Clang emits as soon as their class ends are
// extracted too. That needs headers that are not precompiled, hence -Wall.
// RUN: %arx -Wall %s %link -o %t && %t
// RUN: %arx -O2 -femit-all-decls %s -c -o %t.o

#include <arx/arx.hpp>

template <int count> constexpr int deep() { return count; }

struct Outer {
  [[arx::extract, gnu::used]] static bool first() { return arx::extracted(); }
  struct Inner {
    bool flag = true;
    [[arx::extract, gnu::used]] arx::Vec<2> pair() const {
      return {flag, arx::extracted()};
    }
  };
  // Its template is instantiated while the class is still being parsed.
  [[arx::extract, gnu::used]] static int later() {
    static_assert(deep<4>() == 4);
    return arx::extracted() ? deep<4>() : 0;
  }
  [[arx::extract, gnu::used]] friend bool befriended(Outer /*outer*/) {
    return arx::extracted();
  }
};

template <class T> struct Generic {
  [[arx::extract, gnu::used]] static T get() { return arx::extracted(); }
};
template struct Generic<int>;

int main() {
  struct Local {
    [[arx::extract, gnu::used]] static bool get() { return arx::extracted(); }
  };
  return Outer::first() && Outer::Inner().pair()[1] == 1 &&
                 Outer::later() == 4 && befriended(Outer()) &&
                 Generic<int>::get() == 1 && Generic<long>::get() == 1 &&
                 Local::get()
             ? 0
             : 1;
}
