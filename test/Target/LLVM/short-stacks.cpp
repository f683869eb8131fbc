// Large local arrays and deep recursion do not overflow the stack of a small
// thread, of a fiber or of one of TBB's workers.
// RUN: %compare-all %s -ltbb
// RUN: %compare %s -ltbb -O0 -g

#include "kernel.hpp"
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <pthread.h>
#include <sys/mman.h>
#include <ucontext.h>

inline Int shuffled(Int seed) {
  Array<int, 7000> a;
  Array<int, 7000> b;
  Array<int, 7000> c;
  a(0) = static_cast<int>(seed % 100);
  for (Int i = 1; i < 7000; ++i) {
    a(i) = (b(i / 2) ^ c(i / 3) ^ a(i - 1)) % 1000 + 1;
    b(i) = a(i / 5) ^ 5;
    c(i) = b(i / 7) ^ a(i);
  }
  return sum(a) + sum(b) + sum(c);
}

[[arx::extract]] Int once(Int seed) { return shuffled(seed); }

[[arx::extract]] Array<Int, n> for_each_seed(View<Int, n> seeds) {
  return map(shuffled, seeds);
}

[[arx::extract]] double nested(Nat depth) {
  return depth == 0 ? 0 : std::sqrt(nested(depth - 1) + 6);
}

[[arx::extract]] Array<double, n> for_each_depth(View<Nat, n> depths) {
  return map([](Nat depth) { return nested(depth); }, depths);
}

[[arx::extract]] Int total(View<int, n> a) { return sum(a); }

int blanks[500000];
Int first_total = -1;

void on_thread(std::size_t bytes, void (*f)()) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  pthread_t thread = {};
  auto run = [](void *call) -> void * {
    (*static_cast<void (**)()>(call))();
    return nullptr;
  };
  pthread_create(&thread, &attributes, run, static_cast<void *>(&f));
  pthread_join(thread, nullptr);
}

void on_fiber(void (*f)()) {
  constexpr std::size_t bytes = 48 << 10;
  constexpr std::size_t guard = 256 << 10;
  auto *memory = static_cast<char *>(mmap(nullptr, guard + bytes, PROT_NONE,
                                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(memory + guard, bytes, PROT_READ | PROT_WRITE);
  ucontext_t back;
  ucontext_t fiber;
  getcontext(&fiber);
  fiber.uc_stack = {.ss_sp = memory + guard, .ss_flags = 0, .ss_size = bytes};
  fiber.uc_link = &back;
  makecontext(&fiber, f, 0);
  swapcontext(&back, &fiber);
}

int main() {
  using tbb::global_control;
  const global_control small(global_control::thread_stack_size, 64 << 10);
  const global_control many(global_control::max_allowed_parallelism, 3);
  // This one starts TBB.
  on_thread(16 << 10, [] { first_total = total(blanks); });
  show("smallest thread", first_total);
  on_thread(48 << 10, [] { show("thread", once(3)); });
  on_fiber([] { show("fiber", once(4)); });
#if __has_cpp_attribute(arx::extract)
  on_fiber([] {
    try {
      nested(Int{1} << 40);
      std::abort();
    } catch (const contract_error &) {
      return;
    }
  });
#endif
  on_thread(32 << 20, [] {
    tbb::task_arena(3).execute([] {
      show("workers", for_each_seed(sample_in(0, 100, 40)));
      const auto depths = sample_in(60000, 60100, 40);
      show("recursion", for_each_depth(depths));
    });
  });
}
