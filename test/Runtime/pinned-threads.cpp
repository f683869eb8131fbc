// The workers number the process's processors, even if the first loop ran on a
// pinned thread. A process that pins itself whole stays on its processor.
// RUN: %direct %s -o %t
// RUN: env ARX_NUM_THREADS=1000 %t unpin
// RUN: env ARX_NUM_THREADS=1000 %t other-thread
// RUN: %direct %s -Wl,--no-as-needed -l:libgomp.so.1 -o %t.gomp
// RUN: env ARX_NUM_THREADS=1000 OMP_PROC_BIND=true %t.gomp openmp

#include "Inputs/loop.hpp"
#include <sched.h>
#include <string_view>
#include <unistd.h>

using namespace std::chrono_literals;

cpu_set_t processors_of(pid_t thread) {
  cpu_set_t set;
  sched_getaffinity(thread, sizeof set, &set);
  return set;
}

int count(cpu_set_t set) { return CPU_COUNT(&set); }

void pin() {
  cpu_set_t one = {};
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

int main(int /*count*/, char **arguments) {
  const std::string_view how = arguments[1];
  const cpu_set_t all = processors_of(getppid());
  auto uses_all = [&] {
    assert(arxrt_workers() == count(all));
    const std::thread::id caller = std::this_thread::get_id();
    const int wanted = std::min(count(all), 2);
    assert(threads_in_loop(wanted, 60s, [&] {
             while (std::this_thread::get_id() != caller &&
                    count(processors_of(0)) != count(all))
               std::this_thread::yield();
           }) >= wanted);
  };
  auto unpinned = [&] {
    sched_setaffinity(0, sizeof all, &all);
    std::this_thread::sleep_for(1ms);
    uses_all();
  };

  if (how == "openmp") {
    uses_all();
  } else {
    pin();
    assert(arxrt_workers() == 1);
    if (how == "unpin") {
      unpinned();
      return 0;
    }
    std::thread(unpinned).join();
    uses_all();
  }
  assert(count(processors_of(0)) == 1);
}
