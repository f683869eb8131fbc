// Turns optimised Core into loop nests: order, tiles, vectors, tasks, buffers.

#ifndef ARX_LOOPS_LOWER_H
#define ARX_LOOPS_LOWER_H

#include "Loops/IR.h"
#include "Loops/Machine.h"
#include "Prove/Prove.h"

namespace arx {

/// Lowers each Entry that `Wanted` accepts, or all if it is null, and the
/// functions that they reach. It leaves the functions of `M` as they are, and
/// reports only remarks.
loops::Program lower(ProvedModule M, const Machine &Target, Diagnostics &Diags,
                     llvm::function_ref<bool(const Function &)> Wanted = {});

} // namespace arx

#endif
