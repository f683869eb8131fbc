// Workers that wait for a caller's next loop stay in their arena, give way to
// other tasks, and are not missed by a forked child or an ending thread.
// RUN: %direct %s -o %t && %t

#include "Inputs/loop.hpp"
#include <atomic>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace std::chrono_literals;

void counts_to_100() {
  std::atomic<Int> total = 0;
  parallel(100, 1, [&](Int first, Int last) {
    total += last - first;
    return arxrt::success;
  });
  assert(total == 100);
}

struct LoopAtExit {
  ~LoopAtExit() { counts_to_100(); }
};

int main() {
  tbb::global_control many(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena arenas[] = {tbb::task_arena(2), tbb::task_arena(3)};
  for (int round = 0; round < 50; ++round)
    for (tbb::task_arena &arena : arenas)
      arena.execute([size = arena.max_concurrency()] {
        assert(threads_in_loop(2, 60s, [&] {
                 assert(tbb::this_task_arena::max_concurrency() == size);
               }) >= 2);
      });

  arenas[0].execute([] {
    threads_in_loop(2, 60s, [] {});
    std::atomic<bool> has_run = false;
    tbb::this_task_arena::enqueue([&] { has_run = true; });
    while (!has_run)
      counts_to_100();
  });

  std::thread([] {
    thread_local const LoopAtExit made_first;
    counts_to_100();
  }).join();

  counts_to_100();
  std::this_thread::sleep_for(100ms);
  if (fork() == 0) {
    counts_to_100();
    _exit(0);
  }
  int status = 1;
  wait(&status);
  assert(status == 0);
}
