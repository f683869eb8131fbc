// The memory of an Array, which kernels also make and free through libarxrt.
//
// It is aligned here, within a plain block. With the aligned `operator new`,
// glibc takes four times as long, and is slow to reuse a block for the next
// array of the same size, which then starts on fresh pages.

#ifndef ARX_DETAIL_ALLOCATE_HPP
#define ARX_DETAIL_ALLOCATE_HPP

#include <cstddef>
#include <cstdint>
#include <new>

namespace arx::detail {

inline constexpr std::size_t array_alignment = 64;

/// The place for elements in a block that has `array_alignment` bytes to spare.
/// The byte before it holds its distance from the block's start.
inline void *elements_in(void *block) noexcept {
  auto *start = static_cast<unsigned char *>(block);
  const std::size_t gap =
      array_alignment -
      reinterpret_cast<std::uintptr_t>(start) % array_alignment;
  start[gap - 1] = static_cast<unsigned char>(gap);
  return start + gap;
}

inline void *block_around(void *elements) noexcept {
  auto *first = static_cast<unsigned char *>(elements);
  return first - first[-1];
}

// A library with its own `operator new` must not get another's copy of these.

[[gnu::visibility("hidden")]] inline void *allocate(std::size_t bytes) {
  return elements_in(::operator new(bytes + array_alignment));
}

[[gnu::visibility("hidden")]] inline void deallocate(void *data) noexcept {
  if (data)
    ::operator delete(block_around(data));
}

} // namespace arx::detail

#endif
