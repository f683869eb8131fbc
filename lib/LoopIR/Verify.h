// Checks that LoopIR is as its table says: operands, attributes and blocks,
// types and lanes, the scope of each value, and the arguments of each call.

#ifndef ARX_LOOPIR_VERIFY_H
#define ARX_LOOPIR_VERIFY_H

#include "LoopIR/IR.h"

namespace arx::loops {

/// The first fault, with the line that has it.
Error verify(const Program &P);

} // namespace arx::loops

#endif
