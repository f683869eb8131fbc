// Shares the iterations of a loop among threads.
//
// Each thread has a share, the same from call to call so that its data stays in
// that core's cache, and helps with the other shares when its own is done. So a
// worker that comes late, or never, delays nothing.

#include "arxrt.hpp"
#include "crew.hpp"
#include "failure.hpp"
#include "workers.hpp"
#include <algorithm>
#include <cstring>
#include <mutex>
#include <utility>

namespace arxrt {
namespace {

using std::int64_t;

/// Claims half of what is left of a share, so that few claims even out the
/// threads' times.
std::pair<int64_t, int64_t> claim(Seat &seat) {
  // A claim runs to its end even after another has failed.
  constexpr int64_t max_grains = 1 << 14;
  int64_t first = seat.next.load(std::memory_order_relaxed);
  while (first < seat.end) {
    int64_t half = (seat.end - first) / 2;
    int64_t last = half < seat.grain ? seat.end : first + half;
    if (half / max_grains > seat.grain)
      last = first + seat.grain * max_grains;
    if (seat.next.compare_exchange_weak(first, last, std::memory_order_relaxed))
      return {first, last};
  }
  return {seat.end, seat.end};
}

/// The crew for a loop of so many tasks, if it needs one and can have it, and
/// the number of its seats to fill. TBB keeps a crew's arena through `exit`.
std::pair<Crew *, int> muster(int64_t tasks) {
  constexpr int64_t max_threads = 256;
  const Admission admission;
  auto allowed =
      static_cast<int>(std::min(count_workers(admission), max_threads));
  auto threads = static_cast<int>(std::min<int64_t>(allowed, tasks));
  return {threads > 1 ? Crew::of_this_thread(allowed) : nullptr, threads};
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

  void record_exceptions(int raised) {
    exceptions.fetch_or(raised, std::memory_order_relaxed);
  }

  /// Brings a failure, and the helpers' exception flags, to the calling thread.
  int finish() const {
    if (int raised = exceptions.load(std::memory_order_relaxed))
      fesetexcept(raised);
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
  std::atomic<int> exceptions = 0;
  int64_t failed_at = INT64_MAX;
  std::mutex mutex;
  Text text;
};

void work(Seat &seat) {
  femode_t own = {};
  fegetmode(&own);
  bool differs = std::memcmp(&own, &seat.floating_point, sizeof own) != 0;
  if (differs)
    fesetmode(&seat.floating_point);
  // Only the flags that the caller lacks need watching.
  int watched = FE_ALL_EXCEPT & ~seat.exceptions;
  int earlier = std::fetestexcept(watched);
  if (earlier)
    std::feclearexcept(earlier);
  bool was_inside = std::exchange(inside_task, true);
  // Shares that go in one claim leave nothing to help with.
  if (seat.loop->drain(seat) > 1)
    seat.loop->drain_others(seat);
  inside_task = was_inside;
  if (int raised = std::fetestexcept(watched))
    seat.loop->record_exceptions(raised);
  if (earlier)
    fesetexcept(earlier);
  if (differs)
    fesetmode(&own);
}

} // namespace arxrt

using namespace arxrt;

int arxrt_parallel(Task task, void *context, int64_t count,
                   int64_t grain) noexcept {
  if (inside_task)
    return task(context, 0, count);
  auto [crew, threads] = muster((count - 1) / grain + 1);
  if (!crew)
    return task(context, 0, count);

  Seat *seats = crew->seats();
  Loop loop(seats, threads);
  femode_t mode = {};
  fegetmode(&mode);
  auto raised = static_cast<std::uint16_t>(std::fetestexcept(FE_ALL_EXCEPT));
  for (int64_t k = 0, first = 0; k < threads; ++k) {
    Seat &seat = seats[k];
    seat.next.store(first, std::memory_order_relaxed);
    seat.end = first += count / threads + (k < count % threads);
    seat.grain = grain;
    seat.task = task;
    seat.context.store(context, std::memory_order_relaxed);
    seat.loop = &loop;
    seat.floating_point = mode;
    seat.exceptions = raised;
  }
  crew->open(threads);
  inside_task = true;
  loop.drain(seats[0]);
  loop.drain_others(seats[0]);
  inside_task = false;
  crew->close(threads);
  return loop.finish();
}
