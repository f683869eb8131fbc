// The interface between generated kernels and libarxrt. The code generator
// takes its declarations from here.

#ifndef ARXRT_HPP
#define ARXRT_HPP

#include <cstddef>
#include <cstdint>

namespace arxrt {

/// What a kernel or a task returns.
enum Status : int { success, check_failed, out_of_memory };

/// How to print one value of a failed check.
enum class Shown : char {
  boolean = 'b',
  signed_integer = 'i',
  unsigned_integer = 'u',
  binary32 = 'f',
  binary64 = 'd',
  /// The address of a length, which that many integers follow.
  vector = 'v',
};

/// The live buffers of one kernel call. The kernel gives it `buffers_size`
/// bytes of its stack, and zeroes the first `buffers_header`. While the very
/// first is still zero, it need not be closed.
struct Buffers;
constexpr unsigned buffers_size = 512;
constexpr unsigned buffers_header = 32;
constexpr unsigned buffer_alignment = 64;

/// Runs the iterations from `first` up to `last`, and returns a Status.
using Task = int (*)(void *context, std::int64_t first, std::int64_t last);

/// `operator new` and `operator delete`, as a kernel's own library sees them.
using New = void *(*)(std::size_t bytes);
using Delete = void (*)(void *block) noexcept;

} // namespace arxrt

#pragma GCC visibility push(default)
extern "C" {

/// The text of the last failed check on this thread.
const char *arxrt_failure() noexcept;

/// Makes that text `message`, followed by the values. `names` has one entry for
/// each value, and then an empty one. An entry is a Shown, a name and a null.
void arxrt_fail(const char *message, const char *names,
                const std::uint64_t *values) noexcept;

// A stack pointer between these has room below it. Any other must ask one of
// the next functions, which also set them.
extern __thread std::uintptr_t arxrt_stack_floor;
extern __thread std::uintptr_t arxrt_stack_ceiling;
/// Returns `check_failed` if `function`, whose calls take up to `bytes` of the
/// stack, must not recurse any deeper.
int arxrt_stack_lacks(const char *function, std::int64_t bytes) noexcept;
/// Calls `function` on a stack that has `bytes` left and whose end is known:
/// the present one, or else a spare. Returns its status, or `out_of_memory`.
int arxrt_call_with_room(int (*function)(void *), void *context,
                         std::int64_t bytes) noexcept;

/// Frees those that are still live.
void arxrt_close(arxrt::Buffers *buffers) noexcept;

// These give a live buffer of `bytes` > 0, or null if memory ran out.
/// An `arx::Array` can own it. One call must always name the same `Delete`.
void *arxrt_allocate_with(arxrt::Buffers *buffers, std::int64_t bytes,
                          arxrt::New allocate, arxrt::Delete free) noexcept;
/// It is never released, and its memory is kept for later calls.
void *arxrt_allocate_scratch(arxrt::Buffers *buffers,
                             std::int64_t bytes) noexcept;

// These ignore null.
void arxrt_free(arxrt::Buffers *buffers, void *data) noexcept;
/// Gives a buffer to the kernel's caller.
void arxrt_release(arxrt::Buffers *buffers, void *data) noexcept;
/// Takes over the memory of an `arx::Array`, or frees it and returns
/// `out_of_memory`.
int arxrt_adopt_with(arxrt::Buffers *buffers, void *data,
                     arxrt::Delete free) noexcept;

/// The number of threads that a parallel loop could use here.
std::int64_t arxrt_workers() noexcept;
/// The same if this thread has just asked, or has just run a loop; otherwise 1,
/// as the others will have gone to sleep. So a series of short loops wakes
/// them, and a single one does not.
std::int64_t arxrt_workers_awake() noexcept;

/// Runs `task` on ranges that partition [0, count), of about `grain` > 0
/// iterations or more. If any fails, the result and the failure's text are
/// those of the first range that does, as on one thread.
int arxrt_parallel(arxrt::Task task, void *context, std::int64_t count,
                   std::int64_t grain) noexcept;
/// The same for a task that recurses: it can go as deep on any thread as here.
int arxrt_parallel_recursive(arxrt::Task task, void *context,
                             std::int64_t count, std::int64_t grain) noexcept;

// Older object files call these.
int arxrt_stack_exhausted(const char *function) noexcept;
void *arxrt_allocate(arxrt::Buffers *buffers, std::int64_t bytes) noexcept;
int arxrt_adopt(arxrt::Buffers *buffers, void *data) noexcept;
}
#pragma GCC visibility pop

#endif
