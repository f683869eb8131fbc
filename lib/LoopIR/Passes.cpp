// The list of LoopIR's passes.

#include "LoopIR/Passes.h"
#include "LoopIR/Print.h"
#include "LoopIR/Verify.h"

namespace arx::loops {

ArrayRef<ProgramPass> programPasses() {
  static constexpr ProgramPass Passes[] = {
      {"shuffle-accesses", shuffleAccesses},
      // After the last pass that changes which memory is touched.
      {"audit-accesses", auditAccesses},
      {"order-for-registers", orderForRegisters},
  };
  return Passes;
}

void runPasses(Program &P, const Machine &Target, const Inspector &Inspect) {
  auto After = [&](StringRef Step) {
    Inspect.after(
        Step, "LoopIR", [&](raw_ostream &OS) { print(P, OS); }, verify(P));
  };
  After("lower");
  for (const ProgramPass &Pass : programPasses()) {
    if (Inspect.isEnabled(Pass.Name))
      Pass.Run(P, Target);
    After(Pass.Name);
  }
}

} // namespace arx::loops
