// References and views see every write, as they do without the plugin.
// RUN: %compare %s -D_GLIBCXX_ASSERTIONS > %t

#include "kernel.hpp"

const float &larger(const float &x, const float &y) {
  if (x < y)
    return y;
  return x;
}

[[arx::extract]] float chosen_variable(float x, float y) {
  float &low = x < y ? x : y;
  const float &high = larger(x, y);
  const float &within = std::clamp(x, low, high);
  const float &clamped = within == x ? std::min(x, y) : y;
  low -= 10;
  x += 1;
  return low + 2 * high + 4 * clamped;
}

[[arx::extract]] Array<float, n> chosen_view(View<float, n> a, bool first) {
  Array<float, n> x = a;
  Array<float, n> y = -a;
  const Ref<float, n> target = first ? Ref<float, n>(x) : Ref<float, n>(y);
  const View<float, n> seen = first ? y : x;
  for (Int i = 0; i < a.size(); ++i)
    target(i) += seen(i) * 3;
  return x - 2 * y;
}

[[arx::extract]] void chosen_row(Ref<float, 2, n> a, bool first) {
  const auto row = first ? a(0) : a(1);
  row = row + a(0);
}

[[arx::extract]] Array<float, n> swapped(View<float, n> a, Nat steps) {
  Array<float, n> now = a;
  Array<float, n> next(a.size());
  for (Int step = 0; step < steps; ++step) {
    for (Int i = 0; i < a.size(); ++i)
      next(i) = now(a.size() - 1 - i) + 1;
    std::swap(now, next);
  }
  return now;
}

[[arx::extract]] Int moved(View<float, n> a) {
  Array<float, dyn> x = a;
  Array<float, dyn> copy = x;
  const Array<float, dyn> y = std::exchange(x, Array<float, dyn>(2));
  copy += 1;
  return 100 * y.size() + x.size() + (sum(copy) > sum(y));
}

[[arx::extract]] void outputs(View<float, n> a, float &total, Int &count) {
  for (const float x : a)
    if (x > 0) {
      total += x;
      ++count;
    }
}

[[arx::extract]] void scale(Ref<float, n> a, const float &by) {
  for (float &x : a)
    x *= by;
}

[[arx::extract]] void shorten(Array<float, dyn> &a) {
  if (!a.empty())
    a = drop(1, a);
}

[[arx::extract]] Array<float, n> owned(Array<float, n> a) {
  if (!a.empty())
    a(0) = 7;
  return a;
}

struct Pair {
  float x, y;
};
[[arx::extract]] void add_first(Pair &to, const Pair &from) {
  to.x += from.x;
  to.y += from.x;
}
[[arx::opaque]] void divide(Ref<float, n> a, const float &by) {
  for (float &x : a)
    x /= by;
}
[[arx::extract]] void by_first(Ref<float, n + 1> a) { divide(a, a(0)); }

[[arx::opaque]] void spread(View<float, n> from, Ref<float, n> to, float &by) {
  for (Int i = 1; i < from.size(); ++i)
    to(i) = from(i - 1) + by++;
}
[[arx::extract]] void chosen_arguments(Ref<float, n + 1> a, Ref<float, n + 1> b,
                                       bool first) {
  float step = 1;
  spread(first ? a : b, a, step);
  spread(a, first ? b : a, first ? step : a(0));
}

struct Counter {
  Int calls = 0;
  float total = 0;

  [[arx::extract]] void add(View<float, n> a) {
    calls = calls % 1000 + 1;
    total += sum(a);
  }
};

int main() {
  Pair pair{1, 2};
  add_first(pair, pair);
  Array<float, dyn> row{2, 4, 6};
  by_first(row);
  show("one object twice", pair.x, pair.y, row);

  Counter counter;
  for (const Int size : sizes) {
    auto a = sample(size);
    auto rows = sample(2, size);
    const bool odd = size % 2;
    chosen_row(rows, odd);
    show("chosen", chosen_variable(size / 16.0F, 0.5F), chosen_view(a, odd),
         rows);
    auto both = sample(2, size + 1);
    chosen_arguments(both(0), both(1), odd);
    show("arguments", both);
    show("moves", swapped(a, 3), moved(a), owned(a), a);
    float total = 1;
    Int count = 2;
    outputs(a, total, count);
    counter.add(a);
    if (size > 1)
      scale(a, a(1));
    shorten(a);
    show("outputs", total, count, a, counter.calls, counter.total);
  }
}
