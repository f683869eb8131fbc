// Keeps each thread's last scratch blocks, so that the next call finds them
// mapped and in its caches, and takes no lock.

#include "scratch.hpp"
#include "arxrt.hpp"
#include <cstdint>
#include <cstdlib>
#include <sys/mman.h>

namespace arxrt {
namespace {

constexpr int max_blocks = 32;
constexpr std::size_t max_bytes = 64 << 20;

/// Has no destructor, since other objects' destructors may still call kernels.
struct Cache {
  /// Oldest first.
  Block blocks[max_blocks];
  int count;
  std::size_t bytes;
  bool thread_has_ended;

  Block remove(int place) {
    Block block = blocks[place];
    for (--count; place < count; ++place)
      blocks[place] = blocks[place + 1];
    bytes -= block.size;
    return block;
  }

  void free_oldest() { std::free(remove(0).data); }

  void free_all() {
    while (count > 0)
      free_oldest();
  }
};

thread_local Cache thread_cache;

struct EmptyCacheAtExit {
  ~EmptyCacheAtExit() {
    thread_cache.free_all();
    thread_cache.thread_has_ended = true;
  }
};

} // namespace

Block take_scratch(std::size_t size) {
  size = (size + buffer_alignment - 1) / buffer_alignment * buffer_alignment;
  Cache &cache = thread_cache;
  for (int place = cache.count; place-- > 0;)
    if (std::size_t found = cache.blocks[place].size;
        size <= found && found / 2 <= size)
      return cache.remove(place);

  void *data = std::aligned_alloc(buffer_alignment, size);
  if (!data) {
    cache.free_all();
    data = std::aligned_alloc(buffer_alignment, size);
  }
  if (data)
    prefer_huge_pages({data, size});
  return {data, size};
}

void give_scratch(Block block) {
  Cache &cache = thread_cache;
  if (block.size > max_bytes || cache.thread_has_ended)
    return std::free(block.data);
  thread_local EmptyCacheAtExit at_exit;
  while (cache.count == max_blocks || cache.bytes + block.size > max_bytes)
    cache.free_oldest();
  cache.blocks[cache.count++] = block;
  cache.bytes += block.size;
}

void prefer_huge_pages(Block block) {
  constexpr std::size_t huge_page = 2 << 20;
  if (block.size < 2 * huge_page)
    return;
  std::size_t skipped =
      -reinterpret_cast<std::uintptr_t>(block.data) % huge_page;
  madvise(static_cast<char *>(block.data) + skipped,
          (block.size - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
}

} // namespace arxrt
