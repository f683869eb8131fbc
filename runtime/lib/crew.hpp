// The TBB workers that help one thread with its loops.

#ifndef ARXRT_CREW_HPP
#define ARXRT_CREW_HPP

#include "arxrt.hpp"
#include <atomic>
#include <cfenv>
#include <cstdint>
#include <memory>
#include <oneapi/tbb/task_arena.h>

namespace arxrt {

class Loop;

/// One thread's share of a loop, and all that it needs to start on it, in one
/// cache line. The next line is left empty, as processors fetch them in pairs.
struct alignas(128) Seat {
  /// Only the caller opens a seat, and only a helper takes one.
  enum State : int { closed, open, taken };
  enum class Helper : char { none, promised, present };

  std::atomic<State> state = closed;
  std::atomic<Helper> helper = Helper::none;
  /// The floating-point exceptions that the caller has already raised.
  std::uint16_t exceptions;
  /// The iterations that are left.
  std::atomic<std::int64_t> next;
  std::int64_t end;
  std::int64_t grain;
  Task task;
  std::atomic<void *> context;
  Loop *loop;
  femode_t floating_point;
};

/// What a helper does with a seat that it has taken. Defined in parallel.cpp.
void work(Seat &seat);

/// A helper is a TBB task that works on each loop that is opened at its seat.
/// It stays for a few microseconds after one, so the next starts at the cost of
/// a store rather than of a task. No loop waits for a helper to come.
class Crew : public std::enable_shared_from_this<Crew> {
public:
  /// The calling thread's crew in its present arena, with at least `size`
  /// seats, of which the first is its own. Null if there can be none.
  static Crew *of_this_thread(int size) noexcept;
  /// Whether the calling thread has helpers, who then need no waking.
  static bool is_at_hand() noexcept;

  /// Helpers come from `pool`, or if that is null from the present arena.
  Crew(const void *arena, tbb::task_arena *pool, int size);

  Seat *seats() const { return places.get(); }
  /// Lets helpers start on the first `count` seats.
  void open(int count) noexcept;
  /// Waits for those who did, and shuts out the rest.
  void close(int count) const noexcept;

private:
  /// The helper keeps off the processor `busy`, unless that is negative.
  void hire(Seat &seat, int busy) noexcept;
  Seat &take_promised_seat() const;
  void serve(bool is_late) noexcept;

  const void *arena;
  tbb::task_arena *pool;
  int size;
  std::unique_ptr<Seat[]> places;
};

} // namespace arxrt

#endif
