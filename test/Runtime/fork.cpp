// The child of a fork runs kernels, whatever the parent's other threads were
// doing. It has workers only if the parent had never started a thread.
// RUN: %compare %s
// RUN: %arx -O2 %s %link -ltbb -DCOUNT_WORKERS -o %t && %t

#include "kernel.hpp"
#include <atomic>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

[[arx::extract]] Int folded(View<Int, n> a) {
  const auto totals = scan(std::plus<>(), a);
  return sum(totals - reverse(totals) + a);
}

template <class F> bool holds_in_child(F f) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(f() ? 0 : 1);
  }
  int status = 1;
  waitpid(child, &status, 0);
  return status == 0;
}

#ifdef COUNT_WORKERS
#include "Inputs/loop.hpp"
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

int main() {
  tbb::global_control many(tbb::global_control::max_allowed_parallelism, 3);
  auto has_three = [] {
    return tbb::task_arena(3).execute([] {
      return threads_in_loop(3, std::chrono::seconds(60), [] {}) == 3;
    });
  };
  assert(holds_in_child(has_three));
  assert(has_three());
  tbb::task_arena(3).execute(
      [] { assert(holds_in_child([] { return arxrt_workers() == 1; })); });
}
#else
int main() {
  const auto a = sample<Int>(70000);
  const Int expected = folded(a);
  std::atomic<bool> is_over = false;
  const std::jthread other([&] {
    while (!is_over)
      folded(a);
  });
  int right = 0;
  for (int round = 0; round < 20; ++round)
    right += folded(a) == expected &&
             holds_in_child([&] { return folded(a) == expected; });
  is_over = true;
  show("children", right, expected);
}
#endif
