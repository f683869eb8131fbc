// Sends calls from Core past a callee's costly entry checks. The caller has
// proved them, and a recursion that scanned an array on each call would be
// slower by that array's length.

#include "Analysis/Cost.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Skipped("skip-prologue");

static bool hasCostlyPrologue(const Function &F) {
  bool HasLooped = false;
  return any_of(F.Body->Ops, [&](const Op *O) {
    HasLooped |= mayLoop(O);
    return HasLooped && anyInside(O, isRequire);
  });
}

static void dropRequires(Block &B) {
  erase_if(B.Ops, [](const Op *O) { return isRequire(*O); });
  for (const Op *O : B.Ops)
    for (Block *Inner : O->Blocks)
      dropRequires(*Inner);
}

void skipPrologues(PassContext &C) {
  DenseMap<Function *, Function *> Unchecked;
  std::vector<Function *> Callers = definedFunctions(C.M);
  while (!Callers.empty()) {
    const Function *Caller = Callers.back();
    Callers.pop_back();
    walk(*Caller->Body, [&](Op &O) {
      if (O.Kind != OpKind::Call)
        return;
      auto [It, IsNew] = Unchecked.try_emplace(O.Callee, O.Callee);
      if (IsNew && hasCostlyPrologue(*O.Callee)) {
        ++Skipped;
        It->second = copyFunction(C.M, *O.Callee);
        dropRequires(*It->second->Body);
        removeDeadCode(C, *It->second);
        Callers.push_back(It->second);
      }
      O.Callee = It->second;
    });
  }
}

} // namespace arx::opt
