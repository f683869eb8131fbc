// How many threads a loop may use.

#ifndef ARXRT_WORKERS_HPP
#define ARXRT_WORKERS_HPP

#include "admission.hpp"
#include <cstdint>

namespace arxrt {

/// Loops inside a task stay on its thread: the others are already busy.
extern constinit thread_local bool inside_task;

/// At least 1, and more only if TBB may be called.
std::int64_t count_workers(const Admission &admission);

} // namespace arxrt

#endif
