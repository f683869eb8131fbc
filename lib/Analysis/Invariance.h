// Finds the work in a loop that is the same in every pass.

#ifndef ARX_ANALYSIS_INVARIANCE_H
#define ARX_ANALYSIS_INVARIANCE_H

#include "Analysis/Rounding.h"
#include "Core/Query.h"

namespace arx {

struct Invariants {
  /// In order. Each uses only earlier ones and values from outside, writes
  /// nothing, and neither reads nor makes an array that the loop writes.
  OpList All;
  /// The first of those, which could run ahead of the loop, provided that it
  /// runs at all. The others follow a test that cannot, and may rely on it.
  OpList Movable;
};

/// `Ops` are one pass of a loop of `F`. From pass to pass `Varying` differ, and
/// so does each operation for which `Varies` holds.
Invariants invariantsOf(const Function &F, OpRange Ops, ValueRange Varying,
                        function_ref<bool(const Op &)> Varies = nullptr);

/// The costly operations in the block of an Imap, Reduce or For that could run
/// ahead of it, in order, provided that it runs at all. Each depends only on
/// earlier ones, on cheap invariant operations, and on the loop's first `Fixed`
/// indices. Cheap ones that may not be copied are listed too.
OpList costlyInvariants(const Function &F, const Op &Loop,
                        const ComputedOnce &Once, size_t Fixed = 0);

/// Whether `V` comes from outside `Loop`, or could be computed there by a few
/// total operations.
bool isInvariant(const Value *V, const Op &Loop);

} // namespace arx

#endif
