// Memory for the buffers that never leave a kernel.

#ifndef ARXRT_SCRATCH_HPP
#define ARXRT_SCRATCH_HPP

#include <cstddef>

namespace arxrt {

struct Block {
  void *data;
  std::size_t size;
};

/// An aligned block of at least `size` bytes. Its data is null if memory ran
/// out.
Block take_scratch(std::size_t size);

/// Takes back such a block, on any thread.
void give_scratch(Block block);

/// Asks for huge pages under a large new block, which saves most of the faults
/// on its first use.
void prefer_huge_pages(Block block);

} // namespace arxrt

#endif
