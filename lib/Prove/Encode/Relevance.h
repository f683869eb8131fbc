// Finds the values on which a function's safety may depend.

#ifndef ARX_PROVE_ENCODE_RELEVANCE_H
#define ARX_PROVE_ENCODE_RELEVANCE_H

#include "Core/IR.h"

namespace arx::proof {

enum class Weight : uint8_t {
  /// Data, of which no proof needs to know anything.
  None,
  /// It feeds a condition.
  Tested,
  /// It reaches a critical value through an array, or is such an array.
  Stored,
  /// It feeds a size, an index, a divisor, a loop bound, a measure, an argument
  /// or an assertion. Signed arithmetic of this weight must not wrap.
  Critical,
};

using Weights = llvm::DenseMap<const Value *, Weight>;

Weights weigh(const Function &F);

} // namespace arx::proof

#endif
