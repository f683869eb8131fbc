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

/// The byte before the elements holds their distance from the block's start.
inline void *allocate(std::size_t bytes) {
  auto *block =
      static_cast<unsigned char *>(::operator new(bytes + array_alignment));
  const std::size_t gap =
      array_alignment -
      reinterpret_cast<std::uintptr_t>(block) % array_alignment;
  block[gap - 1] = static_cast<unsigned char>(gap);
  return block + gap;
}

inline void deallocate(void *data) noexcept {
  if (auto *first = static_cast<unsigned char *>(data))
    ::operator delete(first - first[-1]);
}

} // namespace arx::detail

#endif
