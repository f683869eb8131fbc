// Replaces `operator new`, to count the blocks of arrays and to refuse them.

#ifndef ARX_TEST_ALLOCATIONS_HPP
#define ARX_TEST_ALLOCATIONS_HPP

#include <atomic>
#include <cstdlib>
#include <malloc.h>
#include <new>

namespace heap {

/// Smaller blocks belong to messages and threads, and are not counted.
constexpr std::size_t least_counted = 4000;

inline std::atomic<long> made = 0;
inline std::atomic<long> live = 0;
/// Once `made` reaches this, memory has run out.
inline long limit = 1000000;

inline bool counts(void *block) {
  return malloc_usable_size(block) >= least_counted;
}

} // namespace heap

// NOLINTBEGIN(misc-definitions-in-headers): these cannot be inline.
void *operator new(std::size_t size) {
  bool refused = size >= heap::least_counted && heap::made >= heap::limit;
  void *block = refused ? nullptr : std::malloc(size);
  if (!block)
    throw std::bad_alloc();
  heap::made += heap::counts(block);
  heap::live += heap::counts(block);
  return block;
}

void operator delete(void *block) noexcept {
  heap::live -= heap::counts(block);
  std::free(block);
}

void operator delete(void *block, std::size_t) noexcept {
  operator delete(block);
}
// NOLINTEND(misc-definitions-in-headers)

#endif
