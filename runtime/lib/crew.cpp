// Hires helpers from the caller's TBB arena, hands loops to them, and lets them
// go.

#include "crew.hpp"
#include "processors.hpp"
#include "stack.hpp"
#include <chrono>
#include <oneapi/tbb/info.h>
#include <sched.h>
#include <thread>

// ThreadSanitizer cannot see how this library orders threads, unless it is
// told.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
[[gnu::weak, gnu::visibility("default")]] void __tsan_acquire(void *);
[[gnu::weak, gnu::visibility("default")]] void __tsan_release(void *);
// NOLINTEND(readability-identifier-naming)
}

namespace arxrt {
namespace {

using Clock = std::chrono::steady_clock;
using Helper = Seat::Helper;

/// How long a helper waits for another loop. The caller's own tasks may have to
/// wait as long for that worker.
constexpr std::chrono::microseconds patience{10};
/// After this long, a helper goes to the back of the arena's queue, so that a
/// series of loops does not starve other tasks.
constexpr std::chrono::milliseconds shift{1};

thread_local Crew *own_crew = nullptr;
thread_local bool thread_has_ended = false;

/// Other objects' destructors may still call kernels after this one's.
struct CrewOwner {
  std::shared_ptr<Crew> crew;

  ~CrewOwner() {
    own_crew = nullptr;
    thread_has_ended = true;
  }
};

/// TBB has no public name for the arena that a thread is in.
struct PresentArena : tbb::task_arena {
  PresentArena() : task_arena(attach()) {}
  const void *identity() const { return my_arena; }
};

/// A new task wakes every worker of its arena, and each then spins for a while.
/// Where that would use up a quota, this is an arena that fits; otherwise null.
tbb::task_arena *arena_within_quota(int threads) {
  const int quota = processor_quota();
  if (threads > quota || quota >= tbb::info::default_concurrency())
    return nullptr;
  // Threads may still need it during `exit`.
  static auto *const arena = new tbb::task_arena(quota);
  return arena;
}

void sanitizer_acquire(void *event) {
  if (__tsan_acquire)
    __tsan_acquire(event);
}

void sanitizer_release(void *event) {
  if (__tsan_release)
    __tsan_release(event);
}

/// Spins for a moment, and returns whether the seat was then in this state.
bool soon_is(const Seat &seat, Seat::State state) {
  for (int tries = 0; tries < 64; ++tries) {
    if (seat.state.load(std::memory_order_acquire) == state)
      return true;
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
  return false;
}

/// Yields, as the thread that it waits for may need this processor.
bool waits_for(const Seat &seat, Seat::State state, Clock::duration limit) {
  if (soon_is(seat, state))
    return true;
  for (auto end = Clock::now() + limit; Clock::now() < end;
       std::this_thread::yield())
    if (soon_is(seat, state))
      return true;
  return false;
}

/// Linux often wakes a worker on the processor of the thread that woke it, and
/// takes tens of milliseconds to move it to an idle one.
void step_off(int processor) {
  cpu_set_t allowed;
  if (processor < 0 || sched_getcpu() != processor ||
      sched_getaffinity(0, sizeof allowed, &allowed) != 0)
    return;
  cpu_set_t others = allowed;
  CPU_CLR(processor, &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0)
    sched_setaffinity(0, sizeof allowed, &allowed);
}

void work_if_open(Seat &seat) {
  __builtin_prefetch(seat.context);
  Seat::State expected = Seat::open;
  if (!seat.state.compare_exchange_strong(expected, Seat::taken))
    return;
  sanitizer_acquire(&seat);
  work(seat);
  sanitizer_release(&seat);
  seat.state = Seat::closed;
  seat.state.notify_one();
}

} // namespace

Crew::Crew(const void *arena, tbb::task_arena *pool, int size)
    : arena(arena), pool(pool), size(size),
      places(std::make_unique<Seat[]>(size)) {}

static bool form_crew(int size) noexcept try {
  // A thread that has not used TBB gets an arena here, which it did not choose.
  thread_local const void *unchosen = nullptr;
  const bool is_new = tbb::this_task_arena::current_thread_index() < 0;
  tbb::this_task_arena::isolate([] {});
  const void *arena = PresentArena().identity();
  if (is_new)
    unchosen = arena;
  thread_local CrewOwner owner;
  owner.crew = std::make_shared<Crew>(
      arena, arena == unchosen ? arena_within_quota(size) : nullptr, size);
  own_crew = owner.crew.get();
  return true;
} catch (const std::exception &) {
  return false;
}

Crew *Crew::of_this_thread(int size) noexcept {
  const bool is_ready = (own_crew && own_crew->size >= size &&
                         own_crew->arena == PresentArena().identity()) ||
                        (!thread_has_ended && with_room_to_start([size] {
                          return form_crew(size);
                        }));
  return is_ready ? own_crew : nullptr;
}

bool Crew::is_at_hand() noexcept {
  return own_crew && own_crew->places[1].helper != Helper::none;
}

void Crew::open(int count) noexcept {
  for (int k = 1; k < count; ++k) {
    sanitizer_release(&places[k]);
    places[k].state.store(Seat::open, std::memory_order_release);
  }
  // A helper that is leaving sees its seat open, or is seen to have left.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  for (int k = 1; k < count; ++k)
    if (places[k].helper == Helper::none)
      hire(places[k], sched_getcpu());
}

void Crew::close(int count) const noexcept {
  for (int k = 1; k < count; ++k) {
    Seat &seat = places[k];
    Seat::State state = seat.state;
    if (state == Seat::open)
      seat.state.compare_exchange_strong(state, Seat::closed);
    if (state == Seat::taken && !waits_for(seat, Seat::closed, shift))
      seat.state.wait(Seat::taken);
    sanitizer_acquire(&seat);
  }
}

void Crew::hire(Seat &seat, int busy) noexcept try {
  seat.helper = Helper::promised;
  sanitizer_release(this);
  auto help = [crew = shared_from_this(), due = Clock::now() + shift, busy] {
    step_off(busy);
    crew->serve(Clock::now() > due);
  };
  if (pool)
    pool->enqueue(std::move(help));
  else
    tbb::this_task_arena::enqueue(std::move(help));
} catch (const std::exception &) {
  // TBB found no memory or no thread. The caller needs neither, and the seat
  // stays promised, as a helper may already have taken it in place of its own.
}

/// There is one for each helper that is on its way. A worker prefers the seat
/// that it had before, whose data is in its cache.
Seat &Crew::take_promised_seat() const {
  for (int k = tbb::this_task_arena::current_thread_index();; ++k) {
    Seat &seat = places[k % size];
    Helper expected = Helper::promised;
    if (seat.helper == expected &&
        seat.helper.compare_exchange_strong(expected, Helper::present))
      return seat;
  }
}

void Crew::serve(bool is_late) noexcept {
  sanitizer_acquire(this);
  Seat &seat = take_promised_seat();
  const Clock::time_point end = Clock::now() + shift;
  if (!is_late || seat.state == Seat::open)
    while (waits_for(seat, Seat::open, patience)) {
      work_if_open(seat);
      if (Clock::now() > end)
        return hire(seat, -1);
    }
  seat.helper = Helper::none;
  work_if_open(seat);
}

} // namespace arxrt
