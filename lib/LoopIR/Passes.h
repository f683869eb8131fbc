// The passes that follow lowering. Each rewrites a whole program in place.

#ifndef ARX_LOOPIR_PASSES_H
#define ARX_LOOPIR_PASSES_H

#include "LoopIR/IR.h"
#include "Schedule/Machine.h"
#include "Support/Inspector.h"

namespace arx::loops {

struct ProgramPass {
  llvm::StringLiteral Name;
  void (*Run)(Program &P, const Machine &Target);
};

/// In the order in which they run.
ArrayRef<ProgramPass> programPasses();

/// Runs them on a program that was just lowered. It is verified, and may be
/// printed, as it comes and after each.
void runPasses(Program &P, const Machine &Target, const Inspector &Inspect);

/// Turns gathers and scatters of nearby elements into plain accesses and
/// shuffles. Those that interleave share their accesses.
void shuffleAccesses(Program &P, const Machine &Target);

/// Under `audit`, has the program test each access and each integer divisor.
void auditAccesses(Program &P, const Machine &Target);

/// Moves some arithmetic down to its first use, so that few vectors are live at
/// once.
void orderForRegisters(Program &P, const Machine &Target);

/// What `What` says, as a failure of the audit.
const Claim *auditClaim(Module &M, Claim What, const Site *Where);

} // namespace arx::loops

#endif
