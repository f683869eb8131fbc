// Finds the work in a loop that is the same in every pass.

#include "Analysis/Invariance.h"
#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"

namespace arx {

Invariants invariantsOf(const Function &F, OpRange Ops, ValueRange Varying,
                        function_ref<bool(const Op &)> Varies) {
  SmallSetVector<Value *, 4> Written;
  walk(Ops, [&](const Op &O) {
    forEachWrite(O, [&](Value *Root) { Written.insert(Root); });
  });
  auto IsWritten = [&](Value *V) {
    return V->Ty.isArray() &&
           (Written.contains(V) ||
            (V->Owner == F.Body && mayOverlap(F, V, Written.getArrayRef())));
  };

  Invariants Found;
  DenseSet<const Value *> Changing(Varying.begin(), Varying.end());
  bool HasWritten = false;
  bool IsPastTest = false;
  for (const Op *O : Ops) {
    const Effects Own = effectsOf(*O);
    const bool IsSame = Own.Writes.empty() && !(Varies && Varies(*O)) &&
                        none_of(Own.Reads, IsWritten) &&
                        none_of(O->Results, IsWritten) &&
                        !usesAny(*O, Changing);
    // A caller sees what was written before a test failed.
    IsPastTest |= Own.MayFail && (!IsSame || HasWritten);
    HasWritten |= !Own.Writes.empty();
    if (!IsSame) {
      Changing.insert_range(O->Results);
      continue;
    }
    Found.All.push_back(O);
    if (!IsPastTest)
      Found.Movable.push_back(O);
  }
  return Found;
}

OpList costlyInvariants(const Function &F, const Op &Loop,
                        const ComputedOnce &Once, size_t Fixed) {
  const Block &Body = Loop.body();
  OpList Found =
      invariantsOf(F, Body.Ops, ValueRange(Body.Params).drop_front(Fixed))
          .Movable;
  erase_if(Found,
           [&](const Op *O) { return !isCostly(O) && !Once.isHeldBy(*O); });
  while (!Found.empty() && !isCostly(Found.back()))
    Found.pop_back();
  return Found;
}

bool isInvariant(const Value *V, const Op &Loop) {
  return isComputedFrom(V,
                        [&](const Value *X) { return !isDefinedBy(X, Loop); });
}

} // namespace arx
