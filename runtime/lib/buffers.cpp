// The list of a kernel call's live buffers, which lets a failure at any depth
// and on any thread end in a plain return.

#include "arxrt.hpp"
#include "scratch.hpp"
#include <algorithm>
#include <arx/detail/allocate.hpp>
#include <cstddef>
#include <cstdlib>
#include <mutex>
#include <new>
#include <oneapi/tbb/spin_mutex.h>

namespace arxrt {
namespace {

static_assert(buffer_alignment == arx::detail::array_alignment);

/// The size that marks a block that an `arx::Array` can own.
constexpr std::size_t not_scratch = 0;

} // namespace

struct Buffers {
  /// Destroys the block if there is no memory to list it. Scratch has no
  /// `free`.
  bool add(Block block, Delete free = nullptr) {
    std::lock_guard guard(mutex);
    is_used = true;
    if (free && !free_array)
      free_array = free;
    if (count == capacity() && !grow()) {
      destroy(block);
      return false;
    }
    live()[count++] = block;
    return true;
  }

  Block remove(void *data) {
    std::lock_guard guard(mutex);
    // Buffers mostly die youngest first.
    Block *last = live() + --count;
    Block *place = last;
    while (place->data != data)
      --place;
    Block block = *place;
    for (; place != last; ++place)
      place[0] = place[1];
    return block;
  }

  void destroy(Block block) const {
    if (block.size == not_scratch)
      free_array(arx::detail::block_around(block.data));
    else
      give_scratch(block);
  }

  void close() {
    std::for_each(live(), live() + count, [&](Block block) { destroy(block); });
    if (on_heap)
      std::free(on_heap);
  }

  Block *live() { return on_heap ? on_heap : in_place; }
  std::size_t capacity() const { return std::size(in_place) << doublings; }

  bool grow() {
    auto *larger =
        static_cast<Block *>(std::malloc(2 * capacity() * sizeof(Block)));
    if (!larger)
      return false;
    std::copy_n(live(), count, larger);
    std::free(on_heap);
    on_heap = larger;
    ++doublings;
    return true;
  }

  bool is_used;
  tbb::spin_mutex mutex;
  unsigned doublings;
  std::size_t count;
  Delete free_array;
  Block *on_heap;
  Block in_place[30];
};

static_assert(offsetof(Buffers, is_used) == 0);
static_assert(offsetof(Buffers, in_place) <= buffers_header);
static_assert(sizeof(Buffers) <= buffers_size);

} // namespace arxrt

using namespace arxrt;

void arxrt_close(Buffers *buffers) noexcept { buffers->close(); }

void *arxrt_allocate_with(Buffers *buffers, std::int64_t bytes, New allocate,
                          Delete free) noexcept try {
  void *data = arx::detail::elements_in(allocate(bytes + buffer_alignment));
  prefer_huge_pages({data, static_cast<std::size_t>(bytes)});
  return buffers->add({data, not_scratch}, free) ? data : nullptr;
} catch (...) {
  // It may be the `bad_alloc` of another C++ library.
  return nullptr;
}

void *arxrt_allocate(Buffers *buffers, std::int64_t bytes) noexcept {
  return arxrt_allocate_with(buffers, bytes, operator new, operator delete);
}

void *arxrt_allocate_scratch(Buffers *buffers, std::int64_t bytes) noexcept {
  Block block = take_scratch(bytes);
  return block.data && buffers->add(block) ? block.data : nullptr;
}

void arxrt_free(Buffers *buffers, void *data) noexcept {
  if (data)
    buffers->destroy(buffers->remove(data));
}

void arxrt_release(Buffers *buffers, void *data) noexcept {
  if (data)
    buffers->remove(data);
}

int arxrt_adopt_with(Buffers *buffers, void *data, Delete free) noexcept {
  return !data || buffers->add({data, not_scratch}, free) ? success
                                                          : out_of_memory;
}

int arxrt_adopt(Buffers *buffers, void *data) noexcept {
  return arxrt_adopt_with(buffers, data, operator delete);
}
