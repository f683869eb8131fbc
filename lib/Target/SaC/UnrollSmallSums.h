// Writes out each sum of a few terms, such as a pooling window's.

#ifndef ARX_TARGET_SAC_UNROLLSMALLSUMS_H
#define ARX_TARGET_SAC_UNROLLSMALLSUMS_H

#include "Core/IR.h"

namespace arx::sac {

/// Returns a copy of `F`, which is not added to the module's functions.
const Function &unrollSmallSums(Module &M, const Function &F);

} // namespace arx::sac

#endif
