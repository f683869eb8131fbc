// Estimates of how much work operations do, and of what must not be lost.

#ifndef ARX_OPTIMIZE_WORK_H
#define ARX_OPTIMIZE_WORK_H

#include "Analysis/Cost.h"
#include "Analysis/Memory/Effects.h"

namespace arx::opt {

/// Roughly the instructions for one run of `B`, where a load or an addition is
/// 1. Index arithmetic is free unless it divides.
double oldCostOf(const Block &B);
double oldCostOf(const Op &O);

} // namespace arx::opt

#endif
