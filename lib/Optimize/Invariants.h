// Finds the work in a loop that is the same in every iteration.

#ifndef ARX_OPTIMIZE_INVARIANTS_H
#define ARX_OPTIMIZE_INVARIANTS_H

#include "Core/Rounding.h"
#include "Core/Timeline.h"

namespace arx::opt {

/// The costly operations in the block of an Imap, Reduce or For that could run
/// ahead of it, in order, provided that it runs at all. Each depends only on
/// earlier ones, on cheap invariant operations, and on the loop's first `Fixed`
/// indices. Cheap ones that may not be copied are listed too.
llvm::SmallVector<const Op *, 4> costlyInvariants(const Op &Loop,
                                                  const Timeline &Times,
                                                  const ComputedOnce &Once,
                                                  size_t Fixed = 0);

/// The operations of its block that `O` needs, in order. Those for which
/// `IsReady` holds are listed, but not what they need.
llvm::SmallVector<const Op *, 8>
operationsFeeding(const Op &O, const Timeline &Times,
                  llvm::function_ref<bool(const Op &)> IsReady);

} // namespace arx::opt

#endif
