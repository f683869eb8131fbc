// A change to a closure's state is seen through each argument that reaches it.
// RUN: %compare %s

#include "kernel.hpp"

template <class F> [[arx::extract]] Int step_then_copy(F &step, const F &from) {
  step();
  F copy = from;
  return copy();
}

template <class F> [[arx::extract]] Int set_then_copy(const F &from, Int &x) {
  x = 7;
  F copy = from;
  return copy();
}

template <class F> [[arx::extract]] Int step_then_read(F &step, const Int &x) {
  step();
  return x;
}

template <class F> void share(const char *name, F counter) {
  F other = counter;
  show(name, step_then_copy(counter, counter));
  show(name, step_then_copy(counter, other));
  show(name, set_then_copy(counter, counter()));
  show(name, step_then_read(counter, counter()));
}

struct Counter {
  mutable Int count = 0;
  Int &operator()() const { return ++count; }
};

int main() {
  share("struct", Counter{});
  share("mutable lambda",
        [count = Int{0}]() mutable -> Int & { return ++count; });
  share("mutable member", [inner = Counter{}]() -> Int & { return inner(); });
}
