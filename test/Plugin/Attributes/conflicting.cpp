// Marks are checked against each other and against the function's definition.
// RUN: %verify %s

#include <arx/arx.hpp>

#include <coroutine>

// expected-error@+1 {{cannot be both 'arx::extract' and 'arx::external'}}
[[arx::external]] int both(int x);
[[arx::extract]] int both(int x) { return x; }

// expected-error@+1 {{'arx::assumed' can only be put on an 'arx::rewrite' rule}}
[[arx::assumed]] int assumed(int x) { return x; }

int late(int x) { return x; }
// expected-error@+1 {{must be marked before or where it is defined}}
[[arx::extract]] int late(int x);

[[arx::extract]] int repeated(int x) { return x; }
[[arx::extract]] int repeated(int x);

struct Point {
  int x;
  // expected-error@+1 {{a defaulted function cannot be marked}}
  [[arx::extract]] bool operator==(const Point &) const = default;
};

struct Task {
  struct promise_type {
    Task get_return_object();
    std::suspend_never initial_suspend();
    std::suspend_never final_suspend() noexcept;
    void return_void();
    void unhandled_exception();
  };
};
// expected-error@+1 {{a coroutine cannot be marked}}
[[arx::extract]] Task coroutine() { co_return; }
