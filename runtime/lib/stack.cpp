// Gives kernels the stack that they need, and turns recursion that would
// overflow it into a failed check.

#include "arxrt.hpp"
#include "failure.hpp"
#include <algorithm>
#include <bit>
#include <optional>
#include <pthread.h>
#include <sys/mman.h>
#include <utility>

using Function = int (*)(void *);

#ifdef __x86_64__
extern "C" [[gnu::visibility("hidden")]] int
arxrt_call_on_stack(void *context, Function function, void *top);
asm(R"(
  .pushsection .text
  .globl arxrt_call_on_stack
  .hidden arxrt_call_on_stack
  .type arxrt_call_on_stack, @function
arxrt_call_on_stack:
  .cfi_startproc
  push %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  mov %rsp, %rbp
  .cfi_def_cfa_register %rbp
  mov %rdx, %rsp
  call *%rsi
  leave
  .cfi_def_cfa %rsp, 8
  ret
  .cfi_endproc
  .size arxrt_call_on_stack, . - arxrt_call_on_stack
  .popsection
)");
#endif

namespace {

using std::size_t;
using std::uintptr_t;

/// No stack pointer is above this, so each thread asks once.
constexpr uintptr_t not_measured = UINTPTR_MAX;

/// What is left for spilt registers, the functions of libraries, and signals.
constexpr size_t reserve = 256 << 10;

thread_local uintptr_t stack_end = 0;

void set_stack(void *lowest, size_t size) {
  stack_end = reinterpret_cast<uintptr_t>(lowest);
  arxrt_stack_floor = stack_end + std::min(reserve, size / 4);
  arxrt_stack_ceiling = stack_end + size;
}

void measure_stack() {
  arxrt_stack_floor = 0;
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0)
    return;
  void *lowest = nullptr;
  size_t size = 0;
  if (pthread_attr_getstack(&attributes, &lowest, &size) == 0)
    set_stack(lowest, size);
  pthread_attr_destroy(&attributes);
}

/// The bytes above the floor. A fiber's stack lies elsewhere, and its size is
/// not known.
std::optional<size_t> room() {
  if (arxrt_stack_floor == not_measured)
    measure_stack();
  auto here = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
  if (here < stack_end || here > arxrt_stack_ceiling)
    return std::nullopt;
  return here - std::min(here, arxrt_stack_floor);
}

/// Only the pages that are touched take memory.
struct Spare {
  /// Below the stack, and inaccessible.
  static constexpr size_t guard = 64 << 10;

  char *mapping;
  size_t size;

  static Spare with_room(size_t bytes) {
    constexpr size_t least = 8 << 20;
    const size_t size = std::bit_ceil(std::max(least, bytes + 2 * reserve));
    void *mapping =
        mmap(nullptr, size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED)
      return {};
    mprotect(mapping, guard, PROT_NONE);
    madvise(mapping, size, MADV_NOHUGEPAGE);
    return {static_cast<char *>(mapping), size};
  }

  void unmap() const {
    if (mapping)
      munmap(mapping, size);
  }
};

/// The thread's last one, unless that is in use.
thread_local Spare idle;
thread_local bool thread_has_ended = false;

struct UnmapAtExit {
  ~UnmapAtExit() {
    std::exchange(idle, {}).unmap();
    thread_has_ended = true;
  }
};

/// Gives nothing, and has not called `function`, if there can be no spare.
std::optional<int> call_on_spare([[maybe_unused]] Function function,
                                 [[maybe_unused]] void *context,
                                 [[maybe_unused]] size_t bytes) {
#ifdef __x86_64__
  Spare spare = std::exchange(idle, {});
  if (spare.size < bytes + 2 * reserve) {
    spare.unmap();
    spare = Spare::with_room(bytes);
  }
  if (!spare.mapping)
    return std::nullopt;
  const uintptr_t before[] = {stack_end, arxrt_stack_floor,
                              arxrt_stack_ceiling};
  set_stack(spare.mapping + Spare::guard, spare.size - Spare::guard);
  const int status =
      arxrt_call_on_stack(context, function, spare.mapping + spare.size);
  stack_end = before[0];
  arxrt_stack_floor = before[1];
  arxrt_stack_ceiling = before[2];
  if (thread_has_ended) {
    spare.unmap();
  } else {
    thread_local UnmapAtExit at_exit;
    std::exchange(idle, spare).unmap();
  }
  return status;
#else
  return std::nullopt;
#endif
}

/// A loop whose task recurses.
struct DeepLoop {
  arxrt::Task task;
  void *context;
  pthread_t caller;
  size_t bytes;

  static int run(void *self, std::int64_t first, std::int64_t last) {
    const DeepLoop &loop = *static_cast<DeepLoop *>(self);
    auto range = [&] { return loop.task(loop.context, first, last); };
    if (pthread_equal(pthread_self(), loop.caller) ||
        room().value_or(0) >= loop.bytes)
      return range();
    const std::optional<int> status = call_on_spare(
        [](void *call) { return (*static_cast<decltype(range) *>(call))(); },
        &range, loop.bytes);
    return status ? *status : range();
  }
};

} // namespace

__thread uintptr_t arxrt_stack_floor = not_measured;
__thread uintptr_t arxrt_stack_ceiling = UINTPTR_MAX;

int arxrt_stack_lacks(const char *function, std::int64_t bytes) noexcept {
  if (room().value_or(SIZE_MAX) > static_cast<size_t>(bytes))
    return arxrt::success;
  arxrt::failure_text().clear();
  arxrt::failure_text() << function
                        << ": recursion is too deep for this thread's stack";
  return arxrt::check_failed;
}

int arxrt_stack_exhausted(const char *function) noexcept {
  return arxrt_stack_lacks(function, 0);
}

int arxrt_call_with_room(Function function, void *context,
                         std::int64_t bytes) noexcept {
  const std::optional<size_t> left = room();
  if (left.value_or(0) > static_cast<size_t>(bytes))
    return function(context);
  if (const std::optional<int> status = call_on_spare(function, context, bytes))
    return *status;
  return left ? arxrt::out_of_memory : function(context);
}

int arxrt_parallel_recursive(arxrt::Task task, void *context,
                             std::int64_t count, std::int64_t grain) noexcept {
  // The main thread's stack may have no limit.
  constexpr size_t most = size_t{3} << 30;
  DeepLoop loop = {task, context, pthread_self(),
                   std::min(room().value_or(0), most)};
  return arxrt_parallel(DeepLoop::run, &loop, count, grain);
}
