// Orders a block's instructions so that few vectors are live at once.

#ifndef ARX_TARGET_LLVM_ORDER_H
#define ARX_TARGET_LLVM_ORDER_H

#include "LoopIR/IR.h"

namespace arx::codegen {

/// The same instructions, with some arithmetic moved down to its first use.
loops::Block orderForRegisters(const loops::Block &Body);

} // namespace arx::codegen

#endif
