// Workers compute in the caller's floating-point mode, whichever it was before,
// and the exceptions that they raise are the caller's.
// RUN: %direct %s -o %t && %t

#include "Inputs/loop.hpp"
#include <cfenv>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

int main() {
  tbb::global_control many(tbb::global_control::max_allowed_parallelism, 3);
  tbb::task_arena(3).execute([] {
    for (int mode : {FE_TONEAREST, FE_UPWARD, FE_TONEAREST}) {
      std::fesetround(mode);
      int threads = threads_in_loop(3, std::chrono::seconds(60), [&] {
        volatile float one = 1;
        assert((one + 1e-10F > 1) == (mode == FE_UPWARD));
      });
      assert(threads == 3);
    }

    const std::thread::id caller = std::this_thread::get_id();
    for (const float divisor : {0.0F, 1.0F, 0.0F}) {
      std::feclearexcept(FE_ALL_EXCEPT);
      threads_in_loop(3, std::chrono::seconds(60), [&] {
        volatile float x = 1;
        if (std::this_thread::get_id() != caller)
          x = x / divisor;
      });
      assert(std::fetestexcept(FE_ALL_EXCEPT) ==
             (divisor == 0 ? FE_DIVBYZERO : 0));
    }
  });
}
