// The order of the optimiser's passes.

#include "Optimize/Optimize.h"
#include "Core/Query.h"
#include "Core/ShareWork.h"
#include "Optimize/Functions.h"
#include "Optimize/Passes.h"

using namespace llvm;

namespace arx {

using namespace opt;

/// One round of a pass handles one level of nesting, and a constant number of
/// rounds keeps the time linear. Stopping early is always correct.
constexpr unsigned MaxRounds = 8;

static void tidy(Module &M, Function &F) {
  simplify(M, F);
  shareWork(M, F);
  removeDeadCode(M, F);
}

static void optimizeFunction(Module &M, Function &F, const Limits &Bounds,
                             SmallVectorImpl<StringRef> &Fused) {
  // Runs the passes in turn until none changes anything.
  auto Repeat = [&](auto... Passes) {
    bool Ever = false;
    for (unsigned Round = 0;
         Round < MaxRounds && countOps(*F.Body) <= Bounds.Terms; ++Round) {
      bool Changed = false;
      ((Passes(M, F) ? (tidy(M, F), Changed = true) : false), ...);
      if (!Changed)
        break;
      Ever = true;
    }
    return Ever;
  };
  auto Fuse = [&](Module &, Function &) { return fuseProducers(M, F, Fused); };

  tidy(M, F);
  // Fusion comes first, or hoisting would store arrays that need not exist.
  Repeat(removeCopies, raiseLoops, flattenImaps, narrowReductions, Fuse,
         liftBranches);
  // With their checks outside, more nests are simple enough to flatten.
  if (Repeat(hoistInvariants))
    Repeat(raiseLoops, flattenImaps, narrowReductions, Fuse, hoistInvariants);
  // Rows come last, since a nest cannot be fused into its readers.
  Repeat(tabulateColumns, splitRows, hoistInvariants);
  if (Repeat(sinkProducers))
    Repeat(removeCopies, Fuse, sinkProducers, flattenImaps);
  Repeat(fuseReductions);
  placeAssigned(M, F);
}

void optimize(ProvedModule Proved, const Limits &Bounds, Diagnostics &Diags) {
  Module &M = *Proved;
  for (Function *F : definedFunctions(M))
    applyRewrites(M, *F, Diags);
  removeDeadFunctions(M);
  // Twins need the assumptions that `simplify` drops.
  planOverlap(M, Diags);
  for (Function *F : definedFunctions(M)) {
    if (M.Audit)
      keepProofs(M, *F);
    tidy(M, *F);
  }
  loopTailCalls(M, Diags);
  removeDeadFunctions(M);
  for (Function *F : definedFunctions(M)) {
    SmallVector<StringRef> Fused;
    optimizeFunction(M, *F, Bounds, Fused);
    if (!F->ParamsMayOverlap)
      reportStorage(*F, Fused, Diags);
  }
  // A second proof needs the preconditions.
  if (!M.KeepsHints)
    skipPrologues(M);
  removeDeadFunctions(M);
}

} // namespace arx
