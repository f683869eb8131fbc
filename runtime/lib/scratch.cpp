// Keeps the last scratch blocks, so that the next call finds them mapped.
//
// Each thread has a few small ones, which take no lock. The rest are in one
// store for the whole process, so idle threads do not each hold large blocks.

#include "scratch.hpp"
#include "arxrt.hpp"
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <pthread.h>
#include <sys/mman.h>

namespace arxrt {
namespace {

struct Kept {
  Block block;
  /// Stands for the thread that used it last.
  const void *user;
};

/// Has no destructor, since other objects' destructors may still call kernels.
template <int max_blocks, std::size_t max_bytes> class Shelf {
public:
  static bool could_hold(Block block) { return block.size <= max_bytes; }

  /// The newest block that `wanted` accepts; or one whose data is null.
  template <class Wanted> Kept take(Wanted wanted) {
    for (int place = count; place-- > 0;)
      if (wanted(kept[place]))
        return remove(place);
    return {};
  }

  /// Takes the oldest block if there is no room for this one.
  Kept make_room_for(Block block) {
    return count == max_blocks || bytes + block.size > max_bytes ? remove(0)
                                                                 : Kept();
  }

  void put(Kept newest) {
    kept[count++] = newest;
    bytes += newest.block.size;
  }

private:
  Kept remove(int place) {
    const Kept removed = kept[place];
    std::copy(kept + place + 1, kept + count, kept + place);
    --count;
    bytes -= removed.block.size;
    return removed;
  }

  /// Oldest first.
  Kept kept[max_blocks];
  int count;
  std::size_t bytes;
};

struct Thread {
  Shelf<32, 512 << 10> shelf;
  bool has_ended;
};

thread_local Thread this_thread;

Shelf<512, 96 << 20> common;
std::mutex common_mutex;

[[gnu::constructor]] void prepare_for_forks() {
  auto unlock = [] { common_mutex.unlock(); };
  pthread_atfork([] { common_mutex.lock(); }, unlock, unlock);
}

/// Advises on the whole pages of that size within a block.
void advise(Block block, std::size_t page, int advice) {
  if (block.size < 2 * page)
    return;
  std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block.data) % page;
  madvise(static_cast<char *>(block.data) + skipped,
          (block.size - skipped) / page * page, advice);
}

/// The C library would keep another thread's block for that thread, which may
/// be idle.
void discard(Kept old) {
  if (old.user != &this_thread)
    advise(old.block, 64 << 10, MADV_DONTNEED);
  std::free(old.block.data);
}

template <class Wanted> Block take_common(Wanted wanted) {
  std::lock_guard guard(common_mutex);
  return common.take(wanted).block;
}

void give_common(Block block) {
  if (!common.could_hold(block))
    return std::free(block.data);
  for (;;) {
    std::unique_lock guard(common_mutex);
    const Kept old = common.make_room_for(block);
    if (!old.block.data)
      return common.put({block, &this_thread});
    guard.unlock();
    discard(old);
  }
}

template <class Wanted> void free_all(Wanted wanted) {
  while (void *data = this_thread.shelf.take(wanted).block.data)
    std::free(data);
  while (void *data = take_common(wanted).data)
    std::free(data);
}

struct FreeAtExit {
  ~FreeAtExit() {
    free_all([](const Kept &kept) { return kept.user == &this_thread; });
    this_thread.has_ended = true;
  }
};

} // namespace

Block take_scratch(std::size_t size) {
  size = (size + buffer_alignment - 1) / buffer_alignment * buffer_alignment;
  auto fits = [size](const Kept &kept) {
    return size <= kept.block.size && kept.block.size / 2 <= size;
  };
  Thread &self = this_thread;
  if (Block block = self.shelf.take(fits).block; block.data)
    return block;
  // One that this thread used may still be in its caches.
  for (bool must_be_own : {true, false})
    if (Block block = take_common([&](const Kept &kept) {
          return (kept.user == &self || !must_be_own) && fits(kept);
        });
        block.data)
      return block;

  void *data = std::aligned_alloc(buffer_alignment, size);
  if (!data) {
    free_all([](const Kept &) { return true; });
    data = std::aligned_alloc(buffer_alignment, size);
  }
  if (data)
    prefer_huge_pages({data, size});
  return {data, size};
}

void give_scratch(Block block) {
  Thread &self = this_thread;
  if (self.has_ended)
    return std::free(block.data);
  thread_local FreeAtExit at_exit;
  if (!self.shelf.could_hold(block))
    return give_common(block);
  for (Kept old; (old = self.shelf.make_room_for(block)).block.data;)
    give_common(old.block);
  self.shelf.put({block, &self});
}

void prefer_huge_pages(Block block) { advise(block, 2 << 20, MADV_HUGEPAGE); }

} // namespace arxrt
