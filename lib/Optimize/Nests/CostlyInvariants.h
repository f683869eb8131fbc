// Chooses the invariant work that is worth taking out of a loop.

#ifndef ARX_OPTIMIZE_NESTS_COSTLYINVARIANTS_H
#define ARX_OPTIMIZE_NESTS_COSTLYINVARIANTS_H

#include "Analysis/Rounding.h"
#include "Core/Query.h"

namespace arx::opt {

/// The costly operations in the block of an Imap, Reduce or For that could run
/// ahead of it, in order, provided that it runs at all. Each depends only on
/// earlier ones, on cheap invariant operations, and on the loop's first `Fixed`
/// indices. Cheap ones that may not be copied are listed too.
OpList costlyInvariants(const Function &F, const Op &Loop,
                        const ComputedOnce &Once, size_t Fixed = 0);

} // namespace arx::opt

#endif
