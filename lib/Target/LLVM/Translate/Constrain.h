// Ties a function's arithmetic to the thread's floating-point environment.

#ifndef ARX_TARGET_LLVM_TRANSLATE_CONSTRAIN_H
#define ARX_TARGET_LLVM_TRANSLATE_CONSTRAIN_H

#include "Core/IR.h"

namespace llvm {
class Function;
} // namespace llvm

namespace arx::codegen {

/// Whether the program may change the rounding mode, or look at the exceptions.
inline bool usesEnvironment(const FloatRules &Rules) {
  return Rules.DynamicRounding || Rules.KeepsExceptions;
}

/// Replaces each floating-point instruction with its constrained intrinsic.
void constrain(llvm::Function &F, const FloatRules &Rules);

} // namespace arx::codegen

#endif
