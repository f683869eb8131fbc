// A loop runs each iteration once: from many threads at once, nested, and
// inside a caller's task that is cancelled.
// RUN: %direct %s -o %t && %t
// RUN: %cxx -O1 -fsanitize=thread %s %link -ltbb -DUNDER_TSAN -o %t.tsan
// RUN: env TSAN_OPTIONS=suppressions=%S/Inputs/tbb.supp %t.tsan

#include "Inputs/loop.hpp"
#include <algorithm>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <vector>

void covers(Int count, Int grain) {
  std::vector<int> visits(count);
  int status = parallel(count, grain, [&](Int first, Int last) {
    assert(0 <= first && first < last && last <= count);
    for (Int i = first; i < last; ++i)
      ++visits[i];
    return arxrt::success;
  });
  assert(status == arxrt::success);
  assert(std::ranges::count(visits, 1) == count);
}

void covers_all() {
  for (Int count : {1, 2, 3, 8, 9, 1000, 100003})
    for (Int grain : {1, 2, 7, 999})
      covers(count, grain);
}

int main() {
  tbb::global_control many(tbb::global_control::max_allowed_parallelism, 8);
  covers_all();
  std::vector<std::jthread> callers;
  for (int i = 0; i < 4; ++i)
    callers.emplace_back([] { tbb::task_arena(8).execute(covers_all); });
  parallel(4, 1, [](Int, Int) {
    covers_all();
    return arxrt::success;
  });

#ifndef UNDER_TSAN // It cannot follow this file's own TBB tasks.
  tbb::parallel_for(0, 8, [](int) { covers_all(); });
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    covers_all();
  });
#endif
}
