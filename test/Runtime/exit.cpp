// A detached thread goes on running kernels while the program exits, even after
// the static objects of every library are destroyed.
// RUN: %compare %s

#include "kernel.hpp"
#include <atomic>
#include <cstdlib>
#include <thread>

[[arx::extract]] Int total(View<int, n> a) { return sum(a * a); }

std::atomic<int> calls = 0;
int numbers[200000];

void wait_for_calls() {
  for (const int wanted = calls + 3; calls < wanted;)
    std::this_thread::yield();
}

void very_last(int /*status*/, void * /*argument*/) {
  wait_for_calls();
  std::thread([] { show("on a new thread", total(numbers)); }).join();
}

// This runs before the libraries start, so its handler runs after they end.
[[gnu::used, gnu::section(".preinit_array")]] void (*const very_first)() = [] {
  on_exit(very_last, nullptr);
};

int main() {
  std::ranges::fill(numbers, 3);
  std::thread([] {
    for (;; ++calls)
      if (total(numbers) != 9 * std::ssize(numbers))
        std::abort();
  }).detach();
  wait_for_calls();
}
