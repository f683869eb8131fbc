// Runs one pass, and verifies and prints what it leaves.

#include "Optimize/Passes.h"
#include "Core/Text/Print.h"
#include "Core/Verify.h"
#include "Support/Inspector.h"

namespace arx::opt {

static constexpr Pass Table[] = {
#define FUNCTION_PASS(Run, Name) {Name, Run},
#define NATIVE_PASS(Run, Name) {Name, Run, nullptr, true},
#define MODULE_PASS(Run, Name) {Name, nullptr, Run},
#include "Optimize/Passes.def"
};

ArrayRef<Pass> passes() { return Table; }

bool run(PassContext &C, FunctionPass *Run, Function &F) {
  const StringRef Name =
      find_if(Table, [&](const Pass &P) { return P.OnFunction == Run; })->Name;
  const bool Changed = C.Inspect.isEnabled(Name) && Run(C, F);
  C.Inspect.after(
      Name, "Core", [&](raw_ostream &OS) { print(F, OS); },
      Changed ? verify(F) : Error::success());
  return Changed;
}

void run(PassContext &C, ModulePass *Run) {
  const StringRef Name =
      find_if(Table, [&](const Pass &P) { return P.OnModule == Run; })->Name;
  if (C.Inspect.isEnabled(Name))
    Run(C);
  C.Inspect.after(
      Name, "Core", [&](raw_ostream &OS) { print(C.M, OS); }, verify(C.M));
}

void run(PassContext &C, FunctionPass *Run) {
  for (Function *F : definedFunctions(C.M))
    run(C, Run, *F);
}

} // namespace arx::opt
