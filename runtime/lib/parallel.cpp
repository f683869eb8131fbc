// Parallel loops on the caller's TBB arena.
//
// A loop becomes one TBB task for each thread. Each task has a share of the
// iterations, the same from call to call so that its data stays in that core's
// cache, and helps with the other shares when its own is done. So a worker that
// comes late, or never, delays nothing.

#include "arxrt.hpp"
#include "failure.hpp"
#include <algorithm>
#include <atomic>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <utility>

// ThreadSanitizer cannot see how TBB orders its threads, unless it is told.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
[[gnu::weak, gnu::visibility("default")]] void __tsan_acquire(void *);
[[gnu::weak, gnu::visibility("default")]] void __tsan_release(void *);
// NOLINTEND(readability-identifier-naming)
}

namespace arxrt {
namespace {

using std::int64_t;

constexpr int64_t unlimited = INT64_MAX;

/// Loops inside a task stay on its thread: the others are already busy.
thread_local bool inside_task = false;

using Clock = std::chrono::steady_clock;

/// About as long as an idle worker of TBB's spins.
constexpr std::chrono::microseconds wakeful{50};
/// When this thread last used the workers, or thought of it.
thread_local Clock::time_point last_wanted;

int64_t read_thread_cap() {
  const char *setting = std::getenv("ARX_NUM_THREADS");
  if (!setting || !*setting)
    return unlimited;
  std::string_view text = setting;
  int64_t cap = 0;
  auto [end, error] = std::from_chars(text.begin(), text.end(), cap);
  if (error == std::errc{} && end == text.end() && cap > 0)
    return cap;
  std::fprintf(stderr,
               "arxrt: warning: ignoring ARX_NUM_THREADS='%s', which is not a "
               "positive whole number\n",
               setting);
  return unlimited;
}

void sanitizer_acquire(void *event) {
  if (__tsan_acquire)
    __tsan_acquire(event);
}

void sanitizer_release(void *event) {
  if (__tsan_release)
    __tsan_release(event);
}

/// The iterations that are left of one thread's share.
struct alignas(64) Share {
  std::atomic<int64_t> next;
  int64_t end;

  /// Claims half of them, so that few claims even out the threads' times.
  std::pair<int64_t, int64_t> claim(int64_t grain) {
    int64_t first = next.load(std::memory_order_relaxed);
    while (first < end) {
      int64_t half = (end - first) / 2;
      int64_t last = half < grain ? end : first + half;
      if (next.compare_exchange_weak(first, last, std::memory_order_relaxed))
        return {first, last};
    }
    return {end, end};
  }
};

class Loop {
public:
  Loop(Task task, void *context, int64_t grain, Share *shares, int threads)
      : task(task), context(context), grain(grain), shares(shares),
        threads(threads) {}

  /// Runs what is left of every share, starting with this one.
  void work(int own) {
    bool was_inside = std::exchange(inside_task, true);
    for (int k = own; k < own + threads; ++k)
      drain(shares[k < threads ? k : k - threads]);
    inside_task = was_inside;
  }

  /// Brings a failure to the calling thread.
  int finish() const {
    if (status == check_failed)
      failure_text() = text;
    return status;
  }

private:
  void drain(Share &share) {
    for (;;) {
      auto [first, last] = share.claim(grain);
      if (first == last || first > failed_at.load(std::memory_order_relaxed))
        return;
      if (int result = task(context, first, last))
        record_failure(first, result);
    }
  }

  void record_failure(int64_t first, int result) {
    std::lock_guard guard(mutex);
    if (first > failed_at)
      return;
    failed_at = first;
    status = result;
    text = failure_text();
  }

  Task task;
  void *context;
  int64_t grain;
  Share *shares;
  int threads;

  int status = success;
  std::atomic<int64_t> failed_at = unlimited;
  std::mutex mutex;
  Text text;
};

void work_in_parallel(Loop &loop, int threads) {
  // Being isolated, the loop is not cancelled with a task of the caller's, and
  // this thread does not pick up such a task while it waits.
  tbb::task_group_context group(tbb::task_group_context::isolated,
                                tbb::task_group_context::fp_settings);
  char started = 0;
  char finished = 0;
  sanitizer_release(&started);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(
        0, threads,
        [&](int own) {
          sanitizer_acquire(&started);
          loop.work(own);
          sanitizer_release(&finished);
        },
        tbb::static_partitioner(), group);
  });
  sanitizer_acquire(&finished);
}

} // namespace
} // namespace arxrt

using namespace arxrt;

int64_t arxrt_workers() noexcept {
  static const int64_t cap = read_thread_cap();
  if (cap == 1 || inside_task)
    return 1;
  auto allowed = static_cast<int64_t>(tbb::global_control::active_value(
      tbb::global_control::max_allowed_parallelism));
  int64_t in_arena = tbb::this_task_arena::max_concurrency();
  return std::max<int64_t>(1, std::min({cap, allowed, in_arena}));
}

int64_t arxrt_workers_awake() noexcept {
  Clock::time_point now = Clock::now();
  return now - std::exchange(last_wanted, now) < wakeful ? arxrt_workers() : 1;
}

int arxrt_parallel(Task task, void *context, int64_t count,
                   int64_t grain) noexcept {
  constexpr int64_t max_threads = 256;
  auto threads = static_cast<int>(
      std::min({arxrt_workers(), (count - 1) / grain + 1, max_threads}));
  if (threads <= 1)
    return task(context, 0, count);

  // Unlike an array of them, this is not filled with zeros.
  auto *shares = static_cast<Share *>(
      __builtin_alloca_with_align(threads * sizeof(Share), 8 * alignof(Share)));
  for (int64_t k = 0, first = 0; k < threads; ++k) {
    int64_t end = first + count / threads + (k < count % threads);
    new (shares + k) Share{std::exchange(first, end), end};
  }

  Loop loop(task, context, grain, shares, threads);
  try {
    work_in_parallel(loop, threads);
  } catch (const std::exception &) {
    // TBB found no memory or no thread, and this one needs neither.
    loop.work(0);
  }
  last_wanted = Clock::now();
  return loop.finish();
}
