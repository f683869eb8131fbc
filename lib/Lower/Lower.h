// Turns optimised Core into loop nests: order, tiles, vectors, tasks, buffers.

#ifndef ARX_LOWER_LOWER_H
#define ARX_LOWER_LOWER_H

#include "LoopIR/IR.h"
#include "Prove/Prove.h"
#include "Schedule/Machine.h"
#include "Support/Inspector.h"

namespace arx {

/// Lowers each Entry that `Wanted` accepts, or all if it is null, and the
/// functions that they reach. It leaves the functions of `M` as they are, and
/// reports only remarks.
loops::Program lower(ProvedModule M, const Machine &Target, Diagnostics &Diags,
                     const Inspector &Inspect,
                     function_ref<bool(const Function &)> Wanted = {});

} // namespace arx

#endif
