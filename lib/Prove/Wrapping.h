// Under -fwrapv, finds the signed arithmetic that may wrap with no harm to a
// proof.

#ifndef ARX_PROVE_WRAPPING_H
#define ARX_PROVE_WRAPPING_H

#include "Core/IR.h"
#include "llvm/ADT/DenseSet.h"

namespace arx::proof {

/// Proves the functions in silence. Returns the operations that it gave an
/// overflow check, or nothing if the proof failed.
using Trial = llvm::function_ref<std::optional<llvm::DenseSet<Op *>>()>;

/// Sets `Wraps` on each operation that would get an overflow check, unless the
/// functions then cannot be proved. All else that a trial changes is undone.
void letWrap(llvm::ArrayRef<Function *> Functions, Trial Prove);

} // namespace arx::proof

#endif
