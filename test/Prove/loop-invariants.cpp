// What loops carry is bounded without hints, in whatever style they are
// written.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

[[arx::extract]] void insertion_sort(Ref<int, n> a) {
  for (Int i = 1; i < a.size(); ++i) {
    const int x = a(i);
    Int j = i - 1;
    // wrong-error@+1 {{may be out of bounds}}
    while (j >= TWIN(0, -1) && a(j) > x) {
      a(j + 1) = a(j);
      --j;
    }
    a(j + 1) = x;
  }
}

[[arx::extract]] Int search_closed(View<float, n> a, float x) {
  Int lo = 0;
  Int hi = a.size() - TWIN(1, 0);
  while (lo <= hi) {
    const Int mid = (lo + hi) / 2;
    // wrong-error@+1 {{may be out of bounds}}
    const float y = a(mid);
    if (y == x)
      return mid;
    if (y < x)
      lo = mid + 1;
    else
      hi = mid - 1;
  }
  return -1;
}

[[arx::extract]] Fin<n + 1> search_open(View<Int, n> a, Int x) {
  size_t lo = 0;
  size_t hi = a.size();
  while (lo < hi) {
    const size_t mid = lo + (hi - lo) / 2;
    // wrong-error@+1 {{may be out of bounds}}
    if (a(mid + TWIN(0, 1)) < x)
      lo = mid + 1;
    else
      hi = mid;
  }
  return static_cast<Int>(lo);
}

[[arx::extract]] void merge(View<int, m> a, View<int, n> b,
                            Ref<int, m + n> out) {
  Int i = 0;
  Int j = 0;
  Int next = 0;
  while (i < a.size() && j < b.size())
    out(next++) = a(i) <= b(j) ? a(i++) : b(j++);
  while (i < a.size())
    out(next++) = a(i++);
  while (j < b.size())
    // wrong-error@+1 {{may be out of bounds}}
    out(TWIN(next++, ++next)) = b(j++);
  prove(next == out.size());
}

[[arx::extract]] void selection_sort(Ref<float, n> a) {
  const Int size = a.size();
  for (Int i = 0; i + 1 < size; ++i) {
    Int least = i;
    for (Int j = i + 1; j < size; ++j)
      if (a(j) < a(std::min(least, size - 1)))
        least = j + TWIN(0, 1);
    // wrong-error@+1 {{may be out of bounds}}
    std::swap(a(i), a(least));
  }
}

[[arx::extract]] float last_positive(View<float, n> a) {
  Int found = -1;
  for (Int i = 0; i < a.size(); ++i)
    if (a(i) > 0)
      found = i;
  // wrong-error@+1 {{may be out of bounds}}
  return found != TWIN(-1, 0) ? a(found) : 0;
}

[[arx::extract]] Int compact(View<float, n> a, Ref<float, n> out) {
  Int count = TWIN(0, 1);
  for (const float x : a)
    if (x != 0)
      // wrong-error@+1 {{may be out of bounds}}
      out(count++) = x;
  return count;
}

[[arx::extract]] void running_position(View<float, m, n> a,
                                       Ref<float, m * n> out) {
  Int next = 0;
  for (Int i = 0; i < a.extent(0); ++i) {
    for (Int j = 0; j < a.extent(1); ++j)
      // wrong-error@+1 {{may be out of bounds}}
      out(next++) = a(i, j);
    next += TWIN(0, 1);
  }
}

[[arx::extract]] Int nonzeros(View<float, m, n> a, Ref<float, m * n> out) {
  Int next = 0;
  for (Int i = 0; i < a.extent(0); ++i)
    for (Int j = 0; j < a.extent(1); ++j)
      if (a(i, j) != 0) {
        // wrong-error@+1 {{may be out of bounds}}
        out(next) = a(i, j);
        next += TWIN(1, 2);
      }
  return next;
}

[[arx::extract]] void pack_lower(View<float, n, n> a, Ref<float, dyn> out) {
  const Int order = a.extent(0);
  expects(2 * out.size() == order * (order + TWIN(1, -1)));
  Int next = 0;
  for (Int i = 0; i < order; ++i)
    for (Int j = 0; j <= i; ++j)
      // wrong-error@+1 {{may be out of bounds}}
      out(next++) = a(i, j);
}

[[arx::extract]] void all_pairs(View<float, n> a,
                                Ref<float, n *(n - 1) / 2> out) {
  Int next = 0;
  for (Int i = 0; i < a.size(); ++i)
    for (Int j = i + TWIN(1, 0); j < a.size(); ++j)
      // wrong-error@+1 {{[arx-bounds]}}
      out(next++) = a(i) - a(j);
}

[[arx::extract]] bool two_sum(View<Int, n> a, Int wanted) {
  Int left = 0;
  Int right = a.size() - TWIN(1, 0);
  while (left < right) {
    // wrong-error@+1 {{may be out of bounds}}
    const Int total = a(left) + a(right);
    if (total == wanted)
      return true;
    if (total < wanted)
      ++left;
    else
      --right;
  }
  return false;
}

[[arx::extract]] void three_ways(Ref<int, n> a) {
  Int low = 0;
  Int mid = 0;
  Int high = a.size() - 1;
  while (mid <= high)
    if (a(mid) < 0)
      std::swap(a(low++), a(mid++));
    else if (a(mid) == 0)
      ++mid;
    else
      // wrong-error@+1 {{may be out of bounds}}
      std::swap(a(mid), a(high-- + TWIN(0, 1)));
}

[[arx::extract]] void split(View<int, n> a, Ref<int, n> out) {
  Int front = 0;
  Int back = a.size() - TWIN(1, 0);
  for (const int x : a)
    if (x < 0)
      out(front++) = x;
    else
      // wrong-error@+1 {{may be out of bounds}}
      out(back--) = x;
}

[[arx::extract]] Int longest_run(View<int, n> a) {
  Int best = 0;
  Int i = 0;
  while (i < a.size()) {
    Int j = i + 1;
    // wrong-error@+1 {{may be out of bounds}}
    while (TWIN(j < a.size(), j <= a.size()) && a(j) == a(i))
      ++j;
    best = std::max(best, j - i);
    i = j;
  }
  return best;
}

[[arx::extract]] float unrolled(View<float, n> a) {
  float total = 0;
  Int i = 0;
  for (; i + TWIN(4, 3) <= a.size(); i += 4)
    // wrong-error@+1 {{may be out of bounds}}
    total += a(i) + a(i + 1) + a(i + 2) + a(i + 3);
  for (; i < a.size(); ++i)
    total += a(i);
  return total;
}

[[arx::extract]] void sift_down(Ref<float, n> heap, Fin<n> start) {
  Int parent = start;
  for (;;) {
    Int child = 2 * parent + 1;
    if (child >= heap.size())
      break;
    // wrong-error@+1 {{may be out of bounds}}
    if (child + TWIN(1, 0) < heap.size() && heap(child + 1) > heap(child))
      ++child;
    if (heap(parent) >= heap(child))
      break;
    std::swap(heap(parent), heap(child));
    parent = child;
  }
}

[[arx::extract]] float ring(View<float, n> a, Nat steps) {
  expects(!a.empty());
  float total = 0;
  Int at = 0;
  for (Int step = 0; step < steps; ++step) {
    // wrong-error@+1 {{may be out of bounds}}
    total += a(at);
    if (++at == a.size() + TWIN(0, 1))
      at = 0;
  }
  return total;
}

[[arx::extract]] Array<float, n> shrinking(View<float, n> a, Nat steps) {
  Array<float, dyn> rest = a;
  for (Int step = 0; step < steps; ++step)
    rest = imap(std::max<Int>(rest.size() - TWIN(0, 1), 0),
                [&](Int i) { return rest(i) / 2; });
  // wrong-error@+1 {{[arx-shape]}}
  return rest;
}

// No guess relates a square to its root, so this needs a hint.
[[arx::extract]] float squares(View<float, dyn> a, Nat count) {
  expects(count < 1000 && a.size() == count * count);
  float total = 0;
  Int square = 0;
  Int odd = 1;
  for (Int i = 0; i < count; ++i) {
    // wrong-error@+1 {{the invariant may not hold}}
    invariant(odd == 2 * i + 1 && square == i * TWIN(i, 1));
    total += a(square);
    square += odd;
    odd += 2;
  }
  return total;
}
