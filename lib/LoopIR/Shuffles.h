// Turns gathers and scatters of nearby elements into plain accesses and
// shuffles. Those that interleave share their accesses.

#ifndef ARX_LOOPIR_SHUFFLES_H
#define ARX_LOOPIR_SHUFFLES_H

#include "LoopIR/Builder.h"
#include "Schedule/Machine.h"

namespace arx::loops {

using LaneList = llvm::SmallVector<int64_t, 32>;

/// Shuffles serve while the lanes lie within this many vectors of memory.
constexpr int64_t MaxSpread = 4;

/// Whether lanes at these distances in elements are near enough.
bool areNearby(llvm::ArrayRef<int64_t> Steps);

} // namespace arx::loops

#endif
