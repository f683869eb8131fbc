// Puts freshly evaluated Core in the form that the prover and targets expect.

#ifndef ARX_CORE_NORMALISE_H
#define ARX_CORE_NORMALISE_H

#include "Core/IR.h"

namespace arx {

/// Turns each Loop that counts into a For, joins neighbouring Ifs on one
/// condition, removes what a loop carries unchanged, shapes included, and makes
/// one value of a computation that is repeated. Every claim survives, since
/// nothing is proved yet.
void normalise(Module &M);

} // namespace arx

#endif
