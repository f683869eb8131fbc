// A branch or loop may copy the array that a helper returns from a local, so
// an earlier view of it ends there.
// RUN: %verify %s

#include <arx/arx.hpp>
#include <utility>
using namespace arx;
using A = Array<int, dyn>;

A fromBranch(A x, bool c) {
  A y = std::move(x);
  if (c)
    return y;
  return A(3);
}

A fromLoop(A x, Int count) {
  A y = std::move(x);
  for (Int i = 0; i < count; ++i)
    if (i == 2)
      return y;
  return A(3);
}

void intoArgument(A x, bool c, A &out) {
  A y = std::move(x);
  if (c)
    return void(out = std::move(y));
}

A always(A x, bool c) {
  A y = std::move(x);
  if (c)
    return y;
  return y;
}

[[arx::extract]] int branch(bool c) {
  A a(3);
  const Ref<int, dyn> r = a;
  const A b = fromBranch(std::move(a), c);
  return c ? r(0) : 0; // expected-error {{may have been assigned to}}
}

[[arx::extract]] int loop(Int count) {
  A a(3);
  const Ref<int, dyn> r = a;
  const A b = fromLoop(std::move(a), count);
  return count > 2 ? r(0) : 0; // expected-error {{may have been assigned to}}
}

[[arx::extract]] int argument(bool c) {
  A a(3);
  A b(3);
  const Ref<int, dyn> r = a;
  intoArgument(std::move(a), c, b);
  return c ? r(0) : 0; // expected-error {{may have been assigned to}}
}

[[arx::extract]] int onEveryPath(bool c) {
  A a(3);
  const Ref<int, dyn> r = a;
  const A b = always(std::move(a), c);
  r(0) = 5;
  return b(0);
}
