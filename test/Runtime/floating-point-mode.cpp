// Workers compute in the caller's floating-point mode, whichever it was before.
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
  });
}
