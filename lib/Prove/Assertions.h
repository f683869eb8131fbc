// Settles the Asserts of a function, and reports those that may fail.

#ifndef ARX_PROVE_ASSERTIONS_H
#define ARX_PROVE_ASSERTIONS_H

#include "Prove/Encode/Model.h"
#include "Prove/Prove.h"
#include "Prove/Solve/Decide.h"
#include <set>

namespace arx::proof {

/// The places at which a fault has been reported. A helper that is evaluated
/// twice, or an access that is wrong on two axes, is still one fault.
using Faults = std::set<std::tuple<uint64_t, unsigned, unsigned>>;

/// Leaves none in mode Prove or Guard, and decides which rules fire. Returns
/// false if one is an error.
bool settleAssertions(Engine &E, Module &Into, Model &M,
                      const ProveOptions &Options, Faults &Reported,
                      Diagnostics &Diags);

/// Whether an operation is inside a loop of any kind.
bool isRepeated(const Op &O);
/// For a goal that becomes a run-time check if it is not proved.
Effort effortToAvoidCheck(const Obligation &Due);

/// Warns if no arguments meet the preconditions. All that follows them is then
/// proved, since it never runs.
void warnIfUncallable(Engine &E, Model &M, Diagnostics &Diags);

} // namespace arx::proof

#endif
