// Shows that loops and recursion end.

#ifndef ARX_PROVE_TERMINATION_H
#define ARX_PROVE_TERMINATION_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// These report what they cannot show, and then return false.
bool proveLoopsEnd(Engine &E, const Model &M, Diagnostics &Diags);
/// `Group` holds functions that all call one another.
bool proveRecursionEnds(Engine &E, const std::deque<Model> &Group,
                        Diagnostics &Diags);

} // namespace arx::proof

#endif
