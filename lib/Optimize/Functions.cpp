// Copies of functions, and the calls between them.

#include "Analysis/DataFlow.h"
#include "Optimize/Passes.h"

namespace arx::opt {

std::vector<Function *> definedFunctions(const Module &M) {
  std::vector<Function *> Defined;
  copy_if(M.Functions, std::back_inserter(Defined), [](const Function *F) {
    return F->Kind == Function::Role::Entry ||
           F->Kind == Function::Role::Internal;
  });
  return Defined;
}

Function &privateCopy(Module &M, const Function &F) {
  Function &Copy = *M.newFunction() = F;
  Builder B(M);
  Copy.Body = Cloner(B).cloneBlock(*F.Body);
  return Copy;
}

Function *copyFunction(Module &M, const Function &F) {
  Function *Copy = &privateCopy(M, F);
  Copy->Kind = Function::Role::Internal;
  Copy->Symbol = {};
  Copy->ResultSlots.clear();
  Copy->OnOverlap = Function::OverlapPlan::Ignore;
  Copy->Twin = nullptr;
  M.Functions.insert(std::next(find(M.Functions, &F)), Copy);
  return Copy;
}

void removeDeadFunctions(PassContext &C) {
  SmallVector<Function *> Roots;
  for (Function *F : C.M.Functions) {
    if (F->Kind == Function::Role::Entry || F->Kind == Function::Role::External)
      Roots.push_back(F);
    if (F->Twin)
      Roots.push_back(F->Twin);
  }
  const SetVector<Function *> Live = reachableFrom(Roots);
  erase_if(C.M.Functions, [&](Function *F) { return !Live.contains(F); });
}

} // namespace arx::opt
