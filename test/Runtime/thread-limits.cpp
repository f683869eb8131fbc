// Loops use the threads that the arena, global_control and ARX_NUM_THREADS
// allow, and a bad value gets a warning.
// RUN: %direct %s -o %t
// RUN: %t | FileCheck %s -DALL=4 -DSOME=3
// RUN: env ARX_NUM_THREADS=2 %t | FileCheck %s -DALL=2 -DSOME=2
// RUN: env ARX_NUM_THREADS=1 %t | FileCheck %s -DALL=1 -DSOME=1
// RUN: env ARX_NUM_THREADS=1000 %t | FileCheck %s -DALL=4 -DSOME=3
// RUN: env ARX_NUM_THREADS=0 %t 2>&1 | FileCheck %s -DALL=4 -DSOME=3 --check-prefixes=BAD,CHECK
// RUN: env ARX_NUM_THREADS=-2 %t 2>&1 | FileCheck %s -DALL=4 -DSOME=3 --check-prefixes=BAD,CHECK
// RUN: env ARX_NUM_THREADS=2x %t 2>&1 | FileCheck %s -DALL=4 -DSOME=3 --check-prefixes=BAD,CHECK

#include "Inputs/loop.hpp"
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

using namespace std::chrono_literals;

void show(const char *label) {
  auto promised = static_cast<int>(arxrt_workers());
  assert(threads_in_loop(promised, 60s, [] {}) == promised);
  assert(threads_in_loop(promised + 1, 30ms, [] {}) <= promised);
  // On a busy machine a worker may wait long for its turn to go to sleep.
  for (int tries = 0; arxrt_workers_awake() != 1; ++tries) {
    assert(tries < 60'000);
    std::this_thread::sleep_for(1ms);
  }

  while (arxrt_workers_awake() != promised) {
  }
  std::printf("%s: %d.\n", label, promised);
}

int main() {
  constexpr auto limit = tbb::global_control::max_allowed_parallelism;
  tbb::global_control many(limit, 8);
  // BAD: arxrt: warning: ignoring ARX_NUM_THREADS='{{.+}}', which is not a
  // CHECK: arena of 4: [[ALL]].
  tbb::task_arena(4).execute([] { show("arena of 4"); });
  // CHECK-NEXT: arena of 1: 1.
  tbb::task_arena(1).execute([] { show("arena of 1"); });
  // CHECK-NEXT: limit of 3: [[SOME]].
  tbb::global_control fewer(limit, 3);
  tbb::task_arena(4).execute([] { show("limit of 3"); });
}
