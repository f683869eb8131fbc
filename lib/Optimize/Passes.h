// The passes of the optimiser, each in the file of its name. One that returns a
// Bool says whether it changed anything.

#ifndef ARX_OPTIMIZE_PASSES_H
#define ARX_OPTIMIZE_PASSES_H

#include "Core/Clone.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace arx::opt {

/// Takes the replacement of each Rewrite that fires, and drops the others.
void applyRewrites(Module &M, Function &F, Diagnostics &Diags);

/// Lets each function assume that its parameters are apart, and gives it a plan
/// for when they are not.
void planOverlap(Module &M, Diagnostics &Diags);

/// Readies each proved or assumed Assert to be tested under `audit`.
void keepProofs(Module &M, Function &F);

/// Uses one value for sizes that are asserted equal, drops what only the prover
/// needed, and simplifies integer arithmetic and branches by what is known.
void simplify(Module &M, Function &F);

/// Removes what cannot affect a result, a parameter or a check.
void removeDeadCode(Module &M, Function &F);

/// Turns tail calls within a cycle of functions into a Loop.
void loopTailCalls(Module &M, Diagnostics &Diags);

/// Replaces a copy by its source, where one is dead or neither is written.
bool removeCopies(Module &M, Function &F);

/// Turns loops that set each element of a local array into an Imap.
bool raiseLoops(Module &M, Function &F);

/// Turns an Imap of arrays that has little to do per array into one of scalars.
bool flattenImaps(Module &M, Function &F);

/// Turns a choice between two Imaps into an Imap of choices, to be fused.
bool liftBranches(Module &M, Function &F);

/// Computes arrays where their elements are read. Adds their names to `Fused`.
bool fuseProducers(Module &M, Function &F,
                   llvm::SmallVectorImpl<llvm::StringRef> &Fused);

/// Moves costly invariant work and checks out of one level of loop.
bool hoistInvariants(Module &M, Function &F);

/// Stores in a table a reduction that needs only the later indices of an Imap.
bool tabulateColumns(Module &M, Function &F);

/// Nests a loop over several axes in which costly work needs only the first.
bool splitRows(Module &M, Function &F);

/// Moves a stored array into the first axis of its reader, a row at a time.
bool sinkProducers(Module &M, Function &F);

/// Drops the axes of a reduction on which only one position counts, and joins a
/// sum of sums.
bool narrowReductions(Module &M, Function &F);

/// Joins reductions over the same axes that read the same data.
bool fuseReductions(Module &M, Function &F);

/// Puts an Imap directly before the Assign that is its only use.
void placeAssigned(Module &M, Function &F);

/// Sends calls from Core past a callee's costly entry checks.
void skipPrologues(Module &M);

/// Removes rules, and internal functions that no entry reaches.
void removeDeadFunctions(Module &M);

/// Says what was fused, and what is still stored and why.
void reportStorage(const Function &F, llvm::ArrayRef<llvm::StringRef> Fused,
                   Diagnostics &Diags);

/// Rebuilds `F` through a `Pass`, which is a Cloner made from a Builder and
/// `Arguments`. Returns its member `Changed`, if it has one.
template <typename Pass, typename... Types>
auto rebuildWith(Module &M, Function &F, Types &&...Arguments) {
  Builder B(M);
  Pass P(B, std::forward<Types>(Arguments)...);
  rebuild(B, F,
          [&](const Block &Old) { return P.inlineBlock(Old, Old.Params); });
  if constexpr (requires { P.Changed; })
    return P.Changed;
}

} // namespace arx::opt

#endif
