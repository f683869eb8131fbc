// Unsigned and narrow integers wrap, and masks and shifts bound their results.
// RUN: %accepts
// RUN: %refuses

#include "Inputs/twin.hpp"

#include <bit>

[[arx::extract]] void histogram(View<std::uint8_t, n> a,
                                Ref<Int, TWIN(256, 255)> counts) {
  for (const std::uint8_t x : a)
    // wrong-error@+1 {{may be out of bounds}}
    ++counts(x);
}

[[arx::extract]] float differences(View<float, n> a) {
  const size_t size = a.size();
  float total = 0;
  // With no elements, `size - 1` is huge.
  for (size_t i = 0; TWIN(i + 1 < size, i < size - 1); ++i)
    // wrong-error@+1 {{may be out of bounds}}
    total += a(i + 1);
  return total;
}

[[arx::extract]] float backwards(View<float, n> a) {
  float total = 0;
  for (size_t i = a.size(); i-- > 0;)
    // wrong-error@+1 {{may be out of bounds}}
    total += a(TWIN(i, i - 1));
  return total;
}

[[arx::extract]] float unsigned_matrix(View<float, m * n> a, Is<m> rows,
                                       Is<n> cols) {
  const size_t height = rows;
  const size_t width = cols;
  float total = 0;
  for (size_t i = 0; i < height; ++i)
    for (size_t j = 0; j < width; ++j)
      // wrong-error@+1 {{may be out of bounds}}
      total += a((height - TWIN(1, 0) - i) * width + j);
  return total;
}

[[arx::extract]] float narrowed(View<float, n> a) {
  expects(!a.empty() && a.size() < TWIN(Int{1} << 31, Int{1} << 32));
  const int size = static_cast<int>(a.size());
  // wrong-error@+1 {{may be out of bounds}}
  return a(size - 1);
}

[[arx::extract]] float int_counter(View<float, n> a) {
  const int size = static_cast<int>(a.size());
  float total = 0;
  for (int i = TWIN(1, 0); i < size; ++i)
    // wrong-error@+1 {{may be out of bounds}}
    total += a(i) - a(i - 1);
  return total;
}

[[arx::extract]] Int nibbles(View<std::uint32_t, n> a, View<Int, 16> table) {
  return sum(a.size(), [&](Int i) {
    // wrong-error@+1 {{may be out of bounds}}
    return table(a(i) >> TWIN(28, 27)) + table((a(i) >> 4) & 15);
  });
}

[[arx::extract]] Int hashed(View<Int, n> table, std::uint64_t key) {
  expects(!table.empty());
  const std::uint64_t mask = table.size() - TWIN(1, 0);
  // wrong-error@+1 {{may be out of bounds}}
  return table((key * 0x9E3779B97F4A7C15) & mask);
}

[[arx::extract]] Int bucket(View<Int, n> table, Int key) {
  expects(!table.empty());
  const Int slot = key % table.size();
  // wrong-error@+1 {{may be out of bounds}}
  return table(TWIN(slot < 0 ? slot + table.size() : slot, slot));
}

[[arx::extract]] Array<float, 2 * n> swap_pairs(View<float, 2 * n> a) {
  // wrong-error@+1 {{may be out of bounds}}
  return imap(a.size(), [&](Int i) { return a(i ^ TWIN(1, 2)); });
}

[[arx::extract]] Int bit_set(View<std::uint64_t, n> words) {
  return sum(words.size() * 64, [&](Int bit) {
    // wrong-error@+1 {{may be out of bounds}}
    return static_cast<Int>((words(bit >> TWIN(6, 5)) >> (bit & 63)) & 1);
  });
}

[[arx::extract]] Int subsets(View<Int, dyn> best, Int count) {
  expects(count >= 0 && count < 20 && best.size() == Int{1} << count);
  Int total = 0;
  for (Int set = 0; set < best.size(); ++set)
    for (Int item = 0; item < count + TWIN(0, 1); ++item)
      // wrong-error@+1 {{may be out of bounds}}
      total += best(set | (Int{1} << item));
  return total;
}

[[arx::extract]] void bitonic(Ref<float, n> a) {
  const Int size = a.size();
  expects((size & (size - TWIN(1, 2))) == 0);
  for (Int run = 2; run <= size; run *= 2)
    for (Int gap = run / 2; gap > 0; gap /= 2)
      for (Int i = 0; i < size; ++i)
        // wrong-error@+1 {{[arx-bounds]}}
        if (const float other = a(i ^ gap); other < a(i))
          a(i) = other;
}

[[arx::extract]] Int by_weight(View<Int, TWIN(33, 32)> table, std::uint32_t x) {
  // wrong-error@+1 {{[arx-bounds]}}
  return table(std::popcount(x));
}
