// Tells the user what was proved and what is left to run time.

#ifndef ARX_PROVE_REMARKS_H
#define ARX_PROVE_REMARKS_H

#include "Core/IR.h"

namespace arx::proof {

void remarkOnProof(const Function &F, Diagnostics &Diags);

} // namespace arx::proof

#endif
