// Makes sure that no proof rests on arithmetic that wraps.

#ifndef ARX_PROVE_OVERFLOW_H
#define ARX_PROVE_OVERFLOW_H

#include "Prove/Encode/Model.h"
#include "llvm/ADT/DenseSet.h"

namespace arx::proof {

/// Proves or checks that each signed operation fits, if it is critical or if a
/// premise that is needed says so. It must follow all other proofs.
/// Returns the operations that it checked.
llvm::DenseSet<Op *> settleOverflow(Engine &E, Module &Into, Model &M);

} // namespace arx::proof

#endif
