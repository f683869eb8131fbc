// Threads that have run a kernel do not each keep its scratch memory, yet one
// that calls it again allocates nothing.
// RUN: %compare %s

#include "kernel.hpp"
#include <latch>
#include <malloc.h>
#include <thread>
#include <vector>

[[arx::extract]] Int mirrored(View<std::uint8_t, n> a) {
  Array<std::uint8_t, n> copy = a;
  for (Int i = 1; i < a.extent(0); i *= 2)
    copy(i) ^= copy(i / 2);
  return copy.empty() ? 0 : copy(copy.size() - 1);
}

std::size_t allocated() {
  const auto counts = mallinfo2();
  return counts.uordblks + counts.hblkhd;
}

int main() {
  constexpr int threads = 24;
  constexpr Int length = 1 << 20;
  const auto a = sample<std::uint8_t>(length + 1);
  const std::size_t before = allocated();
  std::latch is_measured(1);
  std::vector<std::jthread> pool;
  for (int count = 0; count < threads; ++count) {
    std::atomic<bool> is_idle = false;
    pool.emplace_back([&] {
      show("result", mirrored(a));
      is_idle = true;
      is_measured.wait();
    });
    while (!is_idle)
      std::this_thread::yield();
  }
  const std::size_t held = allocated();
  show("held little", held - before < threads * length / 4);
  mirrored(a);
  show("reused", allocated() < held + length / 2);
  is_measured.count_down();
}
