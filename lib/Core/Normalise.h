// Puts freshly evaluated Core in the form that the prover and targets expect.

#ifndef ARX_CORE_NORMALISE_H
#define ARX_CORE_NORMALISE_H

#include "Core/IR.h"

namespace arx {

/// Turns each Loop that counts into a For, joins neighbouring Ifs on one
/// condition, and removes what a loop carries unchanged, shapes included. Every
/// Assert survives, since nothing is proved yet.
void normalise(Module &M);

} // namespace arx

#endif
