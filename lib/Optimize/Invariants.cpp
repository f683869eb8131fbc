// Finds the work in a loop that is the same in every iteration.

#include "Optimize/Invariants.h"
#include "Optimize/Work.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

namespace arx::opt {

SmallVector<const Op *, 4> costlyInvariants(const Op &Loop,
                                            const Timeline &Times,
                                            const ComputedOnce &Once,
                                            size_t Fixed) {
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
      if (isCostly(*O) || Once.isHeldBy(*O))
        Found.push_back(O);
      continue;
    }
    // What follows a test that stays may rely on it.
    if (Own.MayFail)
      break;
    Varying.insert_range(O->Results);
    HasWritten |= !Own.Writes.empty();
  }
  while (!Found.empty() && !isCostly(*Found.back()))
    Found.pop_back();
  return Found;
}

SmallVector<const Op *, 8>
operationsFeeding(const Op &O, const Timeline &Times,
                  function_ref<bool(const Op &)> IsReady) {
  SmallSetVector<const Op *, 8> Needed;
  Needed.insert(&O);
  for (size_t I = 0; I < Needed.size(); ++I)
    if (!IsReady(*Needed[I]))
      for (const Value *V : freeValues(*Needed[I]))
        if (V->Def && V->Def->Parent == O.Parent)
          Needed.insert(V->Def);
  SmallVector<const Op *, 8> Ordered(drop_begin(Needed));
  sort(Ordered, [&](const Op *X, const Op *Y) {
    return Times.begin(*X) < Times.begin(*Y);
  });
  return Ordered;
}

} // namespace arx::opt
