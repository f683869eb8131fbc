// The processors that this process may use.

#ifndef ARXRT_PROCESSORS_HPP
#define ARXRT_PROCESSORS_HPP

namespace arxrt {

/// TBB counts the main thread's processors once, and for good. This has it
/// count those of the whole process. While that is pinned to a single one, it
/// leaves TBB alone and returns false.
bool count_processors();

/// The processors' worth of time that this process's control groups allow it,
/// rounded up; or INT_MAX.
int processor_quota();

} // namespace arxrt

#endif
