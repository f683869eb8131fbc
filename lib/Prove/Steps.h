// The steps of a proof, in the order in which `prove` takes them.

#ifndef ARX_PROVE_STEPS_H
#define ARX_PROVE_STEPS_H

#include "Prove/Encode/Model.h"
#include "Prove/Prove.h"
#include "Prove/Solve/Decide.h"
#include <set>

namespace arx::proof {

/// A caller proves a precondition of the values that it computes. Where the
/// callee may compute others, this turns its Require into a Check.
void testUnsteadyPreconditions(Module &M);

/// Proves the functions in silence. Returns the operations that it gave an
/// overflow check, or nothing if the proof failed.
using Trial = function_ref<std::optional<DenseSet<Op *>>()>;

/// For -fwrapv. Sets `Wraps` on each operation that would get an overflow
/// check, unless the functions then cannot be proved. All else that a trial
/// changes is undone.
void letWrap(ArrayRef<Function *> Functions, Trial Prove);

/// Warns if no arguments meet the preconditions. All that follows them is then
/// proved, since it never runs.
void warnIfUncallable(Engine &E, Model &M, Diagnostics &Diags);

/// The places at which a fault has been reported. A helper that is evaluated
/// twice, or an access that is wrong on two axes, is still one fault.
using Faults = std::set<std::tuple<uint64_t, unsigned, unsigned>>;

/// Leaves none in mode Prove or Guard, and decides which rules fire. Returns
/// false if one is an error.
bool settleAssertions(Engine &E, Module &Into, Model &M,
                      const ProveOptions &Options, Faults &Reported,
                      Diagnostics &Diags);

/// Small values for which the condition is really false, as "m = 1, i = 0",
/// which is empty if there is nothing to name. It returns nothing where the
/// failure may be the prover's own.
std::optional<std::string> findCounterexample(Engine &E, const Model &M,
                                              const Obligation &Failed);

/// Whether a goal was proved. If so, the premises that it used are needed.
inline bool useProof(const Verdict &Result) {
  if (Result.proved())
    markNeeded(Result.Used);
  return Result.proved();
}

/// Whether an operation is inside a loop of any kind.
bool isRepeated(const Op &O);
/// For a goal that becomes a run-time check if it is not proved.
Effort effortToAvoidCheck(const Obligation &Due);

/// The head of a loop, or the start of a function.
struct Place {
  /// Integers that depend on the state there alone.
  Terms Measures;
  /// They are the user's, so they count in order and must not go below 0.
  bool AreStated = false;
};

/// A pass of a loop, or a call.
struct Transition {
  size_t From;
  size_t To;
  const Op *Of;
  Point At;
  Term Assuming;
  /// Gives a measure of the place `To` in terms of what is known at `At`.
  Substitution Arrive;
};

/// Returns a transition that may be taken for ever, or null if there is none.
const Op *findEndless(Engine &E, ArrayRef<Place> Places,
                      std::vector<Transition> Transitions);

/// These report what they cannot show to end, and then return false.
bool proveLoopsEnd(Engine &E, const Model &M, Diagnostics &Diags);
/// `Group` holds functions that all call one another.
bool proveRecursionEnds(Engine &E, const std::deque<Model> &Group,
                        Diagnostics &Diags);

/// Sets `Independent` on each For in which no iteration touches an element that
/// another writes.
void findIndependentLoops(Engine &E, const Model &M);

/// Proves or checks that each signed operation fits, if it is critical or if a
/// premise that is needed says so. It must follow all other proofs.
/// Returns the operations that it checked.
DenseSet<Op *> settleOverflow(Engine &E, Module &Into, Model &M);

/// Sets `Protects` on the tests in each loop out of which a proof took a fact.
/// A For whose passes rely on the tests of earlier ones is not `Independent`.
/// Every proof must have been made, and every test added.
void recordProtection(const Model &M);

void remarkOnProof(const Function &F, Diagnostics &Diags);

} // namespace arx::proof

#endif
