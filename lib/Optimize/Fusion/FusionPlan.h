// Decides which arrays are computed where they are read, and which are stored.

#ifndef ARX_OPTIMIZE_FUSION_FUSIONPLAN_H
#define ARX_OPTIMIZE_FUSION_FUSIONPLAN_H

#include "Core/IR.h"

namespace arx::opt {

enum class Verdict : uint8_t {
  Fuse,
  /// Its reader is itself being fused, so the next plan can tell.
  Later,
  // The reasons to store.
  Returned,
  Assigned,
  Written,
  PassedWhole,
  MadeByRows,
  InputChanges,
  MayFail,
  ReliedOn,
  Decides,
  ReadRepeatedly,
  NeedsOwnLoops,
  TooLarge,
};

/// A verdict for each Imap. Fusing them all adds at most a constant amount of
/// work to each read, and a constant factor to the code.
using FusionPlan = llvm::DenseMap<const Op *, Verdict>;

FusionPlan planFusion(const Function &F);

} // namespace arx::opt

#endif
