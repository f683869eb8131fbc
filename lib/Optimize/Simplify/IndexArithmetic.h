// Finds cheaper forms of integer operations from what is known about them.

#ifndef ARX_OPTIMIZE_SIMPLIFY_INDEXARITHMETIC_H
#define ARX_OPTIMIZE_SIMPLIFY_INDEXARITHMETIC_H

#include "Analysis/Index/IntegerFacts.h"
#include "Core/Builder.h"

namespace arx::opt {

/// Returns a value equal to the integer `V` at the end of the open block. If
/// `V` was just made there and cannot wrap, it becomes Exact.
Value *simplifyInteger(Builder &B, IntegerFacts &Known, Value *V);

} // namespace arx::opt

#endif
