// Finds the processors of a process whose threads are pinned.

#include "processors.hpp"
#include "stack.hpp"
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <dirent.h>
#include <dlfcn.h>
#include <mutex>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <sched.h>
#include <unistd.h>
#include <utility>

namespace arxrt {
namespace {

using Clock = std::chrono::steady_clock;

/// How often a pinned thread looks whether it still is.
constexpr std::chrono::microseconds interval{50};

std::atomic<bool> is_counted = false;
thread_local Clock::time_point last_look;

/// Empty if it is not known. Thread 0 is the caller.
cpu_set_t processors_of(pid_t thread) {
  cpu_set_t set;
  if (sched_getaffinity(thread, sizeof set, &set) != 0)
    CPU_ZERO(&set);
  return set;
}

void add_threads(cpu_set_t &set) {
  DIR *threads = opendir("/proc/self/task");
  if (!threads)
    return;
  while (const dirent *entry = readdir(threads)) {
    const cpu_set_t own = processors_of(
        static_cast<pid_t>(std::strtol(entry->d_name, nullptr, 10)));
    CPU_OR(&set, &set, &own);
  }
  closedir(threads);
}

/// GCC's OpenMP pins the main thread as it loads, long before it starts others.
void add_openmp_places(cpu_set_t &set) {
  void *library = dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD);
  if (!library)
    return;
  auto *places =
      reinterpret_cast<int (*)()>(dlsym(library, "omp_get_num_places"));
  auto *size_of =
      reinterpret_cast<int (*)(int)>(dlsym(library, "omp_get_place_num_procs"));
  auto *list = reinterpret_cast<void (*)(int, int *)>(
      dlsym(library, "omp_get_place_proc_ids"));
  const int count = places && size_of && list ? places() : 0;
  for (int place = 0; place < count; ++place) {
    const int size = size_of(place);
    int members[CPU_SETSIZE];
    if (size > CPU_SETSIZE)
      continue;
    list(place, members);
    for (int k = 0; k < size; ++k)
      CPU_SET(members[k], &set);
  }
  dlclose(library);
}

/// Lends the main thread `all` while TBB looks at it.
void show_to_tbb(const cpu_set_t &all) {
  const pid_t first = getpid();
  const cpu_set_t own = processors_of(first);
  const bool is_lent = CPU_COUNT(&own) > 0 && !CPU_EQUAL(&own, &all) &&
                       sched_setaffinity(first, sizeof all, &all) == 0;
  const cpu_set_t lent = processors_of(first);
  tbb::info::default_concurrency();
  // It may have chosen others meanwhile.
  if (const cpu_set_t now = processors_of(first);
      is_lent && CPU_EQUAL(&now, &lent))
    sched_setaffinity(first, sizeof own, &own);
}

bool look_and_count() {
  const bool uses_tbb = tbb::this_task_arena::current_thread_index() >= 0;
  const Clock::time_point now = Clock::now();
  if (!uses_tbb && now - last_look < interval)
    return false;
  const bool has_looked = std::exchange(last_look, now) != Clock::time_point();
  cpu_set_t all = processors_of(0);
  if (!uses_tbb && has_looked && CPU_COUNT(&all) == 1)
    return false;

  add_threads(all);
  add_openmp_places(all);
  if (!uses_tbb && CPU_COUNT(&all) == 1)
    return false;
  static std::mutex mutex;
  std::lock_guard guard(mutex);
  if (!uses_tbb && !is_counted)
    show_to_tbb(all);
  processor_quota();
  return is_counted = true;
}

} // namespace

bool count_processors() {
  return is_counted.load(std::memory_order_acquire) ||
         with_room_to_start(look_and_count);
}

} // namespace arxrt
