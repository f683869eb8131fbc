// Copies of functions, and the calls between them.

#ifndef ARX_OPTIMIZE_FUNCTIONS_H
#define ARX_OPTIMIZE_FUNCTIONS_H

#include "Core/IR.h"

namespace arx::opt {

/// The entries and internal functions, as they are now.
std::vector<Function *> definedFunctions(const Module &M);

/// A copy of `F` that is not among the module's functions.
Function &privateCopy(Module &M, const Function &F);

/// Adds an Internal copy of `F` to the module, just after it.
Function *copyFunction(Module &M, const Function &F);

} // namespace arx::opt

#endif
