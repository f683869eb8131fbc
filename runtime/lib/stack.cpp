// Turns recursion that would overflow the stack into a failed check.

#include "arxrt.hpp"
#include "failure.hpp"
#include <algorithm>
#include <pthread.h>

namespace {

/// No stack pointer is above this, so each thread asks once.
constexpr std::uintptr_t not_measured = UINTPTR_MAX;

/// What is left for one more frame, the functions that it calls, and signals.
constexpr std::size_t reserve = 256 << 10;

thread_local std::uintptr_t stack_end = 0;

void measure_stack() {
  arxrt_stack_floor = 0;
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0)
    return;
  void *lowest = nullptr;
  std::size_t size = 0;
  if (pthread_attr_getstack(&attributes, &lowest, &size) == 0) {
    stack_end = reinterpret_cast<std::uintptr_t>(lowest);
    arxrt_stack_floor = stack_end + std::min(reserve, size / 4);
  }
  pthread_attr_destroy(&attributes);
}

} // namespace

__thread std::uintptr_t arxrt_stack_floor = not_measured;

int arxrt_stack_exhausted(const char *function) noexcept {
  if (arxrt_stack_floor == not_measured)
    measure_stack();
  // A coroutine's stack lies elsewhere, and its size is not known.
  auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (here >= arxrt_stack_floor || here < stack_end)
    return arxrt::success;
  arxrt::failure_text().clear();
  arxrt::failure_text() << function
                        << ": recursion is too deep for this thread's stack";
  return arxrt::check_failed;
}
