// Removes the Vecs and scalars that rewriting left unused, and moves nothing
// else. A Vec that differs between lanes would stop a loop from being
// vectorised.

#include "Analysis/Memory/Effects.h"
#include "Optimize/Passes.h"

namespace arx::opt {

static bool removeFrom(Block &B, DenseSet<const Value *> &Used) {
  bool Changed = false;
  Used.insert_range(B.Results);
  for (Op *&O : reverse(B.Ops)) {
    if ((O->is(Trait::Pure) || O->Kind == OpKind::VecBuild) &&
        !Used.contains(O->result()) && !O->KeepsExceptions &&
        !effectsOf(*O).MayFail) {
      O = nullptr;
      Changed = true;
      continue;
    }
    Used.insert_range(O->Operands);
    for (Block *Inner : O->Blocks)
      Changed |= removeFrom(*Inner, Used);
  }
  erase(B.Ops, nullptr);
  return Changed;
}

bool removeUnused(PassContext &, Function &F) {
  DenseSet<const Value *> Used;
  return removeFrom(*F.Body, Used);
}

} // namespace arx::opt
