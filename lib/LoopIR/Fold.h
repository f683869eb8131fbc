// The Builder's folding rules.

#ifndef ARX_LOOPIR_FOLD_H
#define ARX_LOOPIR_FOLD_H

#include "LoopIR/Builder.h"

namespace arx::loops {

/// The value of a Compute, or null if it must be made as it is.
Instr *foldCompute(Builder &B, OpKind Kind, Type Result, InstrRange Operands);

} // namespace arx::loops

#endif
