// A failure's text shows its values, and a loop delivers the failure that one
// thread would have met first.
// RUN: %direct %s -o %t && %t | FileCheck %s --match-full-lines

#include "Inputs/loop.hpp"
#include <bit>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <string>

void fails_first_at(std::uint64_t bad) {
  int status = parallel(1000, 1, [&](std::uint64_t first, std::uint64_t last) {
    std::this_thread::yield();
    std::uint64_t i = std::max(first, bad);
    if (i >= last)
      return arxrt::success;
    arxrt_fail("fails", "ii\0", &i);
    return arxrt::check_failed;
  });
  assert(status == arxrt::check_failed);
  assert(arxrt_failure() == "fails for i = " + std::to_string(bad));
}

int main() {
  const Int shape[] = {3, 4, 0, -1};
  const std::uint64_t values[] = {~0ULL,
                                  ~0ULL,
                                  1,
                                  std::bit_cast<std::uint32_t>(0.1F),
                                  std::bit_cast<std::uint64_t>(-1e300),
                                  std::bit_cast<std::uint64_t>(&shape[0])};
  arxrt_fail("100%s", "ii\0uu\0bb\0ff\0dd\0vv\0", values);
  // CHECK: 100%s for i = -1, u = 18446744073709551615, b = true, f = 0.1, d = -1e+300, v = [4, 0, -1]
  std::puts(arxrt_failure());

  arxrt_fail(std::string(100000, 'x').c_str(), "ii\0", values);
  // CHECK-NEXT: {{x+}}...
  std::puts(arxrt_failure());

  tbb::global_control many(tbb::global_control::max_allowed_parallelism, 4);
  tbb::task_arena(4).execute([] {
    for (Int bad = 0; bad < 1000; bad += 111)
      fails_first_at(bad);
  });
}
