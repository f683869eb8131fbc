// Runs the runtime's own work on a stack that is large enough.

#ifndef ARXRT_STACK_HPP
#define ARXRT_STACK_HPP

#include "arxrt.hpp"

namespace arxrt {

/// Starting TBB loads libraries, which the smallest threads have no room for.
/// Returns what `start` does, or false if there is no memory to call it.
template <class Start> bool with_room_to_start(Start start) {
  auto call = [](void *self) -> int {
    return (*static_cast<Start *>(self))() ? success : check_failed;
  };
  return arxrt_call_with_room(call, &start, 32 << 10) == success;
}

} // namespace arxrt

#endif
