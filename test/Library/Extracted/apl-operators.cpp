// APL's operators give the same with the plugin, at fixed and any rank.
// RUN: %compare %s > %t

#include "../Inputs/ranks.hpp"

#include <arx/apl.hpp>

using namespace arx;
using namespace arx::apl;
using namespace harness;
using std::tuple;

template <class A> [[arx::extract]] auto reductions(A a) {
  return tuple(reduce(plus, a), reduce_first(minus, a), reduce(maximum, a),
               reduce(divide, abs(a) + 1), reduce(both, a > -90),
               reduce(equals, a > 0));
}

template <class A> [[arx::extract]] auto windows(A a) {
  return tuple(reduce_window(1, plus, a),
               reduce_window(2, plus, catenate(0, a)),
               reduce_window(-2, minus, catenate_first(0, a), along(0)));
}

template <class A> [[arx::extract]] auto scans(A a) {
  return tuple(scan(plus, a), scan_first(minus, a), scan(minimum, a));
}

template <class A> [[arx::extract]] auto products(A a) {
  const auto row = take(3, ravel(a));
  return tuple(inner(plus, times, row, row), inner(minus, maximum, a, 2),
               outer(minus, sum(row), a), outer(times, row, row));
}

template <class A> [[arx::extract]] auto squares(A a) {
  expects(a.rank() <= 4);
  return tuple(inner(plus, times, a, transpose(a)), outer(equals, a, ravel(a)));
}

template <class A> [[arx::extract]] auto cells(A a) {
  expects(a.rank() <= 4);
  const auto total = [](auto cell) { return sum(cell); };
  return tuple(each(minus, a, 1), each([](int x) { return iota(2) * x; }, a),
               at_rank<1>(total, a), at_rank<-1>(total, a),
               at_rank<1>([](auto row) { return reverse(row); }, a),
               at_rank<1, 0>(times, a, at_rank<1>(total, a)));
}

int main() {
  at_each_rank<int>(0, [](auto a) {
    show("reductions", reductions(a));
    show("windows", windows(a));
    show("scans", scans(a));
    show("products", products(a));
    show("squares", squares(take(min(shape(a), 4), a)));
    show("cells", cells(a));
  });
}
