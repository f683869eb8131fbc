// Finds the work in a loop that is the same in every iteration.

#include "Optimize/Invariants.h"
#include "Optimize/Work.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

namespace arx::opt {

SmallVector<const Op *, 4>
costlyInvariants(const Op &Loop, const Timeline &Times, size_t Fixed) {
  const Block &Body = Loop.body();
  SmallPtrSet<const Value *, 16> Varying(
      from_range, ValueRange(Body.Params).drop_front(Fixed));
  auto IsWrittenInLoop = [&](const Value *Root) {
    const ArrayRef<unsigned> All = Times.writes(Root);
    const unsigned *First = lower_bound(All, Times.begin(Loop));
    return First != All.end() && *First <= Times.end(Loop);
  };

  SmallVector<const Op *, 4> Found;
  bool HasWritten = false;
  for (const Op *O : Body.Ops) {
    const Effects Own = effectsOf(*O);
    const bool IsInvariant =
        Own.Writes.empty() && !(Own.MayFail && HasWritten) &&
        none_of(Own.Reads, IsWrittenInLoop) &&
        none_of(O->Results, IsWrittenInLoop) &&
        none_of(freeValues(*O), [&](Value *V) { return Varying.contains(V); });
    if (IsInvariant) {
      if (isCostly(*O))
        Found.push_back(O);
      continue;
    }
    // What follows a test that stays may rely on it.
    if (Own.MayFail)
      break;
    Varying.insert_range(O->Results);
    HasWritten |= !Own.Writes.empty();
  }
  return Found;
}

} // namespace arx::opt
