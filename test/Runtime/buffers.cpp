// Closing a call frees its live buffers, from any thread; scratch is reused;
// and no memory is null, not a crash.
// RUN: %direct %s -o %t && %t
// RUN: %cxx -O1 -fsanitize=thread -fno-sanitize-link-c++-runtime %s %root/runtime/lib/buffers.cpp %root/runtime/lib/scratch.cpp %link -o %t.tsan
// RUN: env TSAN_OPTIONS=suppressions=%S/Inputs/tbb.supp:allocator_may_return_null=1 %t.tsan

#include "Inputs/loop.hpp"
#include "allocations.hpp"
#include <arx/detail/allocate.hpp>
#include <cstring>

template <class F> void in_call(F f) {
  alignas(8) char storage[arxrt::buffers_size];
  auto *list = reinterpret_cast<arxrt::Buffers *>(storage);
  std::memset(storage, 0, arxrt::buffers_header);
  f(list);
  arxrt_close(list);
}

int main() {
  void *result = nullptr;
  in_call([&](arxrt::Buffers *list) {
    result = arxrt_allocate(list, 5000);
    assert(arxrt_adopt(list, arx::detail::allocate(5000)) == arxrt::success);
    parallel(1000, 1, [&](Int first, Int last) {
      for (Int i = first; i < last; ++i) {
        void *data = i % 2 ? arxrt_allocate(list, i + 5000)
                           : arxrt_allocate_scratch(list, i + 1);
        assert(reinterpret_cast<std::uintptr_t>(data) % 64 == 0);
        std::memset(data, 1, i + 1);
        if (i % 3 == 0)
          arxrt_free(list, data);
      }
      return arxrt::success;
    });
    assert(!arxrt_allocate(list, Int{1} << 59));
    assert(!arxrt_allocate_scratch(list, Int{1} << 59));
    arxrt_release(list, result);
  });
  assert(heap::live == 1);
  arx::detail::deallocate(result);

  void *scratch = nullptr;
  in_call([&](auto *list) { scratch = arxrt_allocate_scratch(list, 50000); });
  void *other = std::aligned_alloc(64, 50048);
  in_call([&](auto *list) {
    assert(arxrt_allocate_scratch(list, 49000) == scratch);
    assert(arxrt_allocate_scratch(list, 49000) != scratch);
  });
  std::free(other);
}
