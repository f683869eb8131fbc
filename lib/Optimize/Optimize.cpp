// The order of the passes.

#include "Optimize/Optimize.h"
#include "Core/Query.h"
#include "Optimize/Passes.h"

namespace arx {

using namespace opt;

/// One round of a pass handles one level of nesting, and a constant number of
/// rounds keeps the time linear. Stopping early is always correct.
constexpr unsigned MaxRounds = 8;

void normalise(Module &M, const Inspector &Inspect) {
  Silence Unheard;
  PassContext C{M, Unheard, Inspect};
  for (Function *F : M.Functions)
    if (F->Kind != Function::Role::External) {
      run(C, normaliseControl, *F);
      // What is tested of one `sum(a)` is then known of the next.
      run(C, shareWork, *F);
    }
}

static void tidy(PassContext &C, Function &F) {
  run(C, simplify, F);
  run(C, shareWork, F);
  run(C, removeDeadCode, F);
}

static void optimizeFunction(PassContext &C, Function &F,
                             const Limits &Bounds) {
  // Runs the passes in turn until none changes anything.
  auto Repeat = [&](std::initializer_list<FunctionPass *> Passes) {
    bool Ever = false;
    bool Changed = true;
    for (unsigned Round = 0;
         Round < MaxRounds && std::exchange(Changed, false) &&
         countOps(*F.Body) <= Bounds.Terms;
         ++Round)
      for (FunctionPass *Next : Passes)
        if (run(C, Next, F)) {
          tidy(C, F);
          Ever = Changed = true;
        }
    return Ever;
  };

  tidy(C, F);
  // Fusion comes first, or hoisting would store arrays that need not exist.
  Repeat({removeCopies, raiseLoops, flattenImaps, narrowReductions,
          fuseProducers, liftBranches});
  // With their checks outside, more nests are simple enough to flatten.
  if (Repeat({hoistInvariants}))
    Repeat({raiseLoops, flattenImaps, narrowReductions, fuseProducers,
            hoistInvariants});
  // Rows come last, since a nest cannot be fused into its readers.
  Repeat({tabulateColumns, splitRows, hoistInvariants});
  if (Repeat({sinkProducers}))
    Repeat({removeCopies, fuseProducers, sinkProducers, flattenImaps});
  Repeat({fuseReductions});
  run(C, placeAssigned, F);
}

void optimize(ProvedModule Proved, const Limits &Bounds, Diagnostics &Diags,
              const Inspector &Inspect) {
  Module &M = *Proved;
  PassContext C{M, Diags, Inspect};
  run(C, applyRewrites);
  run(C, removeDeadFunctions);
  // Twins need the assumptions that `simplify` drops.
  run(C, planOverlap);
  for (Function *F : definedFunctions(M)) {
    if (M.Audit)
      run(C, keepProofs, *F);
    tidy(C, *F);
  }
  run(C, loopTailCalls);
  run(C, removeDeadFunctions);
  for (Function *F : definedFunctions(M)) {
    C.Fused.clear();
    optimizeFunction(C, *F, Bounds);
    if (!F->ParamsMayOverlap)
      reportStorage(*F, C.Fused, Diags);
  }
  // A second proof needs the preconditions.
  if (!M.KeepsHints)
    run(C, skipPrologues);
  run(C, removeDeadFunctions);
}

Function &optimizeForNative(Module &M, const Function &F,
                            ArrayRef<bool> Strided, Diagnostics &Diags,
                            const Inspector &Inspect) {
  PassContext C{M, Diags, Inspect};
  Function &Copy = privateCopy(M, F);
  for (auto [Param, HasStrides] : zip(Copy.Params, Strided))
    if (HasStrides || Param.Source.Layout == Slot::Form::Strided)
      Param.Source.Layout =
          HasStrides ? Slot::Form::Strided : Slot::Form::Descriptor;

  if (M.Audit) {
    run(C, foldAudits, Copy);
    run(C, removeUnused, Copy);
  }
  // An element that is a scalar, or is carried, may turn out to be a reduction.
  run(C, scalariseArrays, Copy);
  run(C, carryElements, Copy);
  run(C, joinAssignments, Copy);
  run(C, exposeReductions, Copy);
  // What is still a For must keep its order.
  run(C, splitStores, Copy);
  run(C, narrowIntegers, Copy);
  // The other passes do not follow flat accesses.
  run(C, flattenRanks, Copy);
  run(C, removeUnused, Copy);
  return Copy;
}

const Function &optimizeForSaC(Module &M, const Function &F,
                               const Inspector &Inspect) {
  Silence Unheard;
  PassContext C{M, Unheard, Inspect};
  Function &Copy = privateCopy(M, F);
  run(C, unrollSmallSums, Copy);
  return Copy;
}

} // namespace arx
