// Sends calls from Core past a callee's costly entry checks. The caller has
// proved them, and a recursion that scanned an array on each call would be
// slower by that array's length.

#include "Core/Transformation.h"
#include "Optimize/Functions.h"
#include "Optimize/Passes.h"
#include "Optimize/Work.h"

using namespace llvm;

namespace arx::opt {

static Transformation Skipped("skip-prologue");

static bool hasCostlyPrologue(const Function &F) {
  bool HasLooped = false;
  return any_of(F.Body->Ops, [&](const Op *O) {
    HasLooped |= holds(*O, isLoop);
    return HasLooped && holds(*O, isRequire);
  });
}

namespace {

class RequireDropper : public Cloner {
public:
  using Cloner::Cloner;

private:
  Values visit(const Op &O) override {
    return isRequire(O) ? Values() : cloneOp(O);
  }
};

} // namespace

void skipPrologues(Module &M) {
  DenseMap<Function *, Function *> Unchecked;
  std::vector<Function *> Callers = definedFunctions(M);
  while (!Callers.empty()) {
    const Function *Caller = Callers.back();
    Callers.pop_back();
    walk(*Caller->Body, [&](Op &O) {
      if (O.Kind != OpKind::Call)
        return;
      auto [It, IsNew] = Unchecked.try_emplace(O.Callee, O.Callee);
      if (IsNew && hasCostlyPrologue(*O.Callee)) {
        ++Skipped;
        It->second = copyFunction(M, *O.Callee);
        rebuildWith<RequireDropper>(M, *It->second);
        removeDeadCode(M, *It->second);
        Callers.push_back(It->second);
      }
      O.Callee = It->second;
    });
  }
}

} // namespace arx::opt
