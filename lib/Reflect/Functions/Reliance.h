// What a function makes of the elements that it reads from a parameter.

#ifndef ARX_REFLECT_FUNCTIONS_RELIANCE_H
#define ARX_REFLECT_FUNCTIONS_RELIANCE_H

#include "Analysis/Memory/Timeline.h"

namespace arx::reflection {

enum class Reliance : uint8_t {
  /// It reads none.
  None,
  /// It only computes with them.
  Values,
  /// Something that must be proved may depend on them.
  Proofs,
  /// So does the end of a loop, which could then not be counted.
  Loops,
};

/// Considers the reads of `Param` that may follow one of `Writes`.
/// Telling Values from Proofs is an estimate, on which safety does not rest.
Reliance relianceFrom(const Function &F, const Timeline &Times,
                      const Value *Param, llvm::ArrayRef<Timeline::Use> Writes);

} // namespace arx::reflection

#endif
