// Chooses the invariant work that is worth taking out of a loop.

#include "Optimize/Nests/CostlyInvariants.h"
#include "Analysis/Cost.h"
#include "Analysis/Invariance.h"

using namespace llvm;

namespace arx::opt {

OpList costlyInvariants(const Function &F, const Op &Loop,
                        const ComputedOnce &Once, size_t Fixed) {
  const Block &Body = Loop.body();
  OpList Found =
      invariantsOf(F, Body.Ops, ValueRange(Body.Params).drop_front(Fixed))
          .Movable;
  erase_if(Found,
           [&](const Op *O) { return !isCostly(*O) && !Once.isHeldBy(*O); });
  while (!Found.empty() && !isCostly(*Found.back()))
    Found.pop_back();
  return Found;
}

} // namespace arx::opt
