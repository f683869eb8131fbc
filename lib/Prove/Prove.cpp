// The semantic pass: proves each function from its own preconditions and the
// signatures of those that it calls.

#include "Prove/Prove.h"
#include "Analysis/DataFlow.h"
#include "Prove/Steps.h"

using namespace arx::proof;

namespace arx {

using Group = std::vector<Function *>;

/// The functions with bodies, in groups that call one another, in source order.
static std::vector<Group> recursiveGroups(const Module &M) {
  std::vector<Group> Groups;
  DenseMap<const Function *, SetVector<Function *>> Reached;
  for (Function *F : M.Functions) {
    if (F->Kind == Function::Role::External || !F->Body)
      continue;
    Reached[F] = reachableFrom(F);
    const auto Own = find_if(Groups, [&](const Group &G) {
      return Reached.at(F).contains(G.front()) &&
             Reached.at(G.front()).contains(F);
    });
    (Own == Groups.end() ? Groups.emplace_back() : *Own).push_back(F);
  }
  return Groups;
}

/// Returns the operations that got an overflow check, or nothing on failure.
static std::optional<DenseSet<Op *>>
proveGroup(Module &M, const Group &Functions, const ProveOptions &Options,
           Faults &Reported, Diagnostics &Diags) {
  // With an engine of its own, a verdict does not depend on the rest of the
  // file.
  Engine E(M.MaxRank, Options.Bounds.SolverWork);
  std::deque<Model> Models;
  bool Succeeded = true;
  for (Function *F : Functions) {
    Model &Own = Models.emplace_back();
    encode(E, *F, Own);
    warnIfUncallable(E, Own, Diags);
    Succeeded &= settleAssertions(E, M, Own, Options, Reported, Diags);
    Succeeded &= proveLoopsEnd(E, Own, Diags);
  }
  if (!proveRecursionEnds(E, Models, Diags) || !Succeeded)
    return std::nullopt;

  DenseSet<Op *> Checked;
  for (Model &Own : Models) {
    findIndependentLoops(E, Own);
    // Only now is it known which arithmetic the proofs rest on.
    Checked.insert_range(settleOverflow(E, M, Own));
  }
  for (const Model &Own : Models) {
    recordProtection(Own);
    if (Diags.wantsRemarks())
      remarkOnProof(*Own.Of, Diags);
  }
  return Checked;
}

/// Under `unproved=check`, a trial may leave unproved as much as the first did.
static void spareOverflowChecks(Module &M, const Group &Functions,
                                const ProveOptions &Options) {
  std::optional<unsigned> Allowed;
  letWrap(Functions, [&] {
    struct : Silence {
      void report(const Diagnostic &D) override {
        Silence::report(D);
        Warnings += D.Level == Severity::Warning;
      }
      unsigned Warnings = 0;
    } Unheard;
    Faults Forgotten;
    auto Checked = proveGroup(M, Functions, Options, Forgotten, Unheard);
    Allowed = Allowed.value_or(Unheard.Warnings);
    return Unheard.Warnings <= *Allowed ? Checked : std::nullopt;
  });
}

std::optional<ProvedModule> prove(Module &M, const ProveOptions &Options,
                                  Diagnostics &Diags) {
  testUnsteadyPreconditions(M);
  Faults Reported;
  bool Succeeded = true;
  for (const Group &Functions : recursiveGroups(M)) {
    if (M.SignedOverflow == Module::Overflow::Wraps)
      spareOverflowChecks(M, Functions, Options);
    Succeeded &= proveGroup(M, Functions, Options, Reported, Diags).has_value();
  }
  if (!Succeeded)
    return std::nullopt;
  return ProvedModule(M);
}

Expected<ProvedModule> takeAsProved(Module &M) {
  for (const Function *F : M.Functions)
    if (anyInside(F->Body->Ops, [](const Op &O) {
          return isAssert(O, Mode::Prove) || isAssert(O, Mode::Guard);
        }))
      return createStringError("an assertion is still to be proved");
  return ProvedModule(M);
}

} // namespace arx
