// Decides which arrays are computed where they are read, and which are stored.

#ifndef ARX_OPTIMIZE_FUSION_FUSIONPLAN_H
#define ARX_OPTIMIZE_FUSION_FUSIONPLAN_H

#include "Core/IR.h"

namespace arx::opt {

/// Why an array is stored, in the words of the report; or nothing if it is
/// fused. The reason is empty for an array that is a result, and no temporary.
using Verdict = std::optional<StringRef>;

constexpr llvm::StringLiteral TooLarge = "fusing it would make too much code";

/// A verdict for each Imap. Fusing them all adds at most a constant amount of
/// work to each read, and a constant factor to the code.
using FusionPlan = DenseMap<const Op *, Verdict>;

FusionPlan planFusion(const Function &F);

} // namespace arx::opt

#endif
