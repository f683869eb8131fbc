// A caller proves a precondition of the values that it computes. Where the
// callee may compute others, it tests its own.

#ifndef ARX_PROVE_PRECONDITIONS_H
#define ARX_PROVE_PRECONDITIONS_H

#include "Core/IR.h"

namespace arx::proof {

/// Turns each such Require of a function that Core calls into a Check.
void testUnsteadyPreconditions(Module &M);

} // namespace arx::proof

#endif
