// Shares the iterations of a loop among threads.
//
// Each thread has a share, the same from call to call so that its data stays in
// that core's cache, and helps with the other shares when its own is done. So a
// worker that comes late, or never, delays nothing.

#include "arxrt.hpp"
#include "crew.hpp"
#include "failure.hpp"
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <utility>

namespace arxrt {
namespace {

using std::int64_t;

constexpr int64_t unlimited = INT64_MAX;

/// Loops inside a task stay on its thread: the others are already busy.
thread_local bool inside_task = false;

using Clock = std::chrono::steady_clock;

/// About as long as an idle worker of TBB's spins.
constexpr std::chrono::microseconds wakeful{50};
/// When this thread last thought of using workers that it did not have.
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

/// Claims half of what is left of a share, so that few claims even out the
/// threads' times.
std::pair<int64_t, int64_t> claim(Seat &seat) {
  int64_t first = seat.next.load(std::memory_order_relaxed);
  while (first < seat.end) {
    int64_t half = (seat.end - first) / 2;
    int64_t last = half < seat.grain ? seat.end : first + half;
    if (seat.next.compare_exchange_weak(first, last, std::memory_order_relaxed))
      return {first, last};
  }
  return {seat.end, seat.end};
}

} // namespace

/// It is on the caller's stack, so a helper reads it only once its own share is
/// done.
class Loop {
public:
  Loop(Seat *seats, int threads) : seats(seats), threads(threads) {}

  /// Runs what is left of a share, and returns the number of its claims.
  int drain(Seat &seat) {
    for (int claims = 0;; ++claims) {
      auto [first, last] = claim(seat);
      if (first == last)
        return claims;
      if (int result = seat.task(seat.context, first, last))
        record_failure(seat, first, result);
    }
  }

  void drain_others(const Seat &own) {
    for (int k = 1; k < threads; ++k)
      drain(seats[(&own - seats + k) % threads]);
  }

  /// Brings a failure to the calling thread.
  int finish() const {
    if (status == check_failed)
      failure_text() = text;
    return status;
  }

private:
  void record_failure(Seat &seat, int64_t first, int result) {
    for (Seat *later = &seat; later != seats + threads; ++later)
      later->next = later->end;
    std::lock_guard guard(mutex);
    if (first > failed_at)
      return;
    failed_at = first;
    status = result;
    text = failure_text();
  }

  Seat *seats;
  int threads;

  int status = success;
  int64_t failed_at = unlimited;
  std::mutex mutex;
  Text text;
};

void work(Seat &seat) {
  femode_t own = {};
  fegetmode(&own);
  bool differs = std::memcmp(&own, &seat.floating_point, sizeof own) != 0;
  if (differs)
    fesetmode(&seat.floating_point);
  bool was_inside = std::exchange(inside_task, true);
  // Shares that go in one claim leave nothing to help with.
  if (seat.loop->drain(seat) > 1)
    seat.loop->drain_others(seat);
  inside_task = was_inside;
  if (differs)
    fesetmode(&own);
}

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
  if (Crew::is_at_hand())
    return arxrt_workers();
  Clock::time_point now = Clock::now();
  return now - std::exchange(last_wanted, now) < wakeful ? arxrt_workers() : 1;
}

int arxrt_parallel(Task task, void *context, int64_t count,
                   int64_t grain) noexcept {
  constexpr int64_t max_threads = 256;
  auto allowed = static_cast<int>(std::min(arxrt_workers(), max_threads));
  auto threads =
      static_cast<int>(std::min<int64_t>(allowed, (count - 1) / grain + 1));
  Crew *crew = threads > 1 ? Crew::of_this_thread(allowed) : nullptr;
  if (!crew)
    return task(context, 0, count);

  Seat *seats = crew->seats();
  Loop loop(seats, threads);
  femode_t mode = {};
  fegetmode(&mode);
  for (int64_t k = 0, first = 0; k < threads; ++k) {
    Seat &seat = seats[k];
    seat.next.store(first, std::memory_order_relaxed);
    seat.end = first += count / threads + (k < count % threads);
    seat.grain = grain;
    seat.task = task;
    seat.context.store(context, std::memory_order_relaxed);
    seat.loop = &loop;
    seat.floating_point = mode;
  }
  crew->open(threads);
  inside_task = true;
  loop.drain(seats[0]);
  loop.drain_others(seats[0]);
  inside_task = false;
  crew->close(threads);
  return loop.finish();
}
