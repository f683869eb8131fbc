// For `audit`: makes a run-time test of all that was proved or assumed. To the
// other passes these still cannot fail, so they plan much as they would have.

#include "Core/Query.h"
#include "Core/Text/Describe.h"
#include "Optimize/Passes.h"

namespace arx::opt {

bool keepProofs(PassContext &C, Function &F) {
  walk(*F.Body, [&](Op &O) {
    if (isAudit(O) || isAssert(O, Mode::Assume))
      makeRunTimeTest(C.M, O, Mode::Proved);
  });
  return true;
}

} // namespace arx::opt
