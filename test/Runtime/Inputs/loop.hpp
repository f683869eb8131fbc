// Runs a lambda as a parallel loop of libarxrt.

#ifndef ARX_TEST_LOOP_HPP
#define ARX_TEST_LOOP_HPP

#include "../../../runtime/lib/arxrt.hpp"

#include <cassert>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <set>
#include <thread>

using Int = std::int64_t;

/// `body(first, last)` returns a status.
template <class Body> int parallel(Int count, Int grain, Body body) {
  return arxrt_parallel(
      [](void *context, Int first, Int last) -> int {
        return (*static_cast<Body *>(context))(first, last);
      },
      &body, count, grain);
}

/// Runs `each()` in the tasks of a loop, which wait until `wanted` threads have
/// joined it or `patience` is over. Returns how many did.
template <class Each>
int threads_in_loop(unsigned wanted, std::chrono::milliseconds patience,
                    Each each) {
  auto deadline = std::chrono::steady_clock::now() + patience;
  std::mutex mutex;
  std::set<std::thread::id> seen;
  auto enough = [&] {
    std::lock_guard guard(mutex);
    seen.insert(std::this_thread::get_id());
    return seen.size() >= wanted;
  };
  parallel(64, 1, [&](Int, Int) {
    each();
    while (!enough() && std::chrono::steady_clock::now() < deadline)
      std::this_thread::yield();
    return arxrt::success;
  });
  return static_cast<int>(seen.size());
}

#endif
