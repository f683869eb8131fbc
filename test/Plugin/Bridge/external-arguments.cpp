// An external function's argument is constructed as often as in C++.
// RUN: %compare %s
// RUN: %if !sanitized-plugin %{ %compare %s -O0 -fsanitize=address,function %}

#include "kernel.hpp"

struct Copied {
  int times;
  explicit Copied(int first) : times(first) {}
  Copied(const Copied &other) : times(other.times + 1) {}
};
struct Moved {
  int times;
  explicit Moved(int first) : times(first) {}
  Moved(Moved &&other) noexcept : times(other.times + 1) {}
};

[[arx::external]] int by_value(Copied x, Moved y) {
  return 10 * x.times + y.times;
}
[[arx::external]] int by_rvalue(Copied &&x) { return ++x.times; }
[[arx::external]] int taken(Array<int, dyn> &&a) {
  const Array<int, dyn> own = std::move(a);
  return own.empty() ? 0 : own(0);
}
struct Reader {
  int scale;
  [[arx::external]] int read(Copied x) const { return scale * x.times; }
};

[[arx::extract]] std::array<int, 5> counts(int first) {
  const Copied named(first);
  return {by_value(named, Moved(first)), by_value(Copied(first), Moved(0)),
          by_rvalue(Copied(first)), Reader{3}.read(named),
          taken(Array<int, dyn>{first, 2})};
}

int main() {
  for (const int count : counts(1))
    show("count", count);
}
