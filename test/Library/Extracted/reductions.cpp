// Reductions, scans and filters give the same with the plugin, at fixed and any
// rank.
// RUN: %compare %s > %t

#include "../Inputs/ranks.hpp"

#include <functional>

using namespace arx;
using namespace harness;
using std::tuple;

template <class A> [[arx::extract]] auto whole(A a) {
  return tuple(sum(a), product(1 + a / 8), mean(a), min(a), max(a), argmin(a),
               argmax(a), all(a > -0.9F), any(a > 0.9F),
               dot(ravel(a), ravel(a)));
}

template <class A> [[arx::extract]] auto first_axis(A a) {
  expects(a.rank() > 0);
  return tuple(sum(a, along(0)), mean(a, along(0)), argmax(a, along(0)),
               any(a > 0, along(0)), scan(std::minus<>(), a, along(0)));
}

template <class A> [[arx::extract]] auto last_axis(A a) {
  expects(a.rank() > 0);
  return tuple(max(a, along(-1)), reduce(std::bit_xor<>(), 0, a > 0, along(-1)),
               scan(std::plus<>(), 1, a));
}

template <class A> [[arx::extract]] auto filters(A a) {
  expects(a.rank() > 0);
  return tuple(filter([](auto row) { return sum(row) > 0; }, a),
               filter(iota(a.extent(a.rank() - 1)) % 3 != 1, a, along(-1)),
               filter(ravel(a), [](float x) { return x < 0; }));
}

int main() {
  at_each_rank(0, [](auto a) { show("whole", whole(a)); });
  at_each_rank(1, [](auto a) {
    show("first_axis", first_axis(a));
    show("last_axis", last_axis(a));
    show("filters", filters(a));
  });
}
