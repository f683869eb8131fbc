// The text of LoopIR, as `print-after=lower` writes it.

#ifndef ARX_LOOPIR_PRINT_H
#define ARX_LOOPIR_PRINT_H

#include "LoopIR/IR.h"

namespace arx::loops {

void print(const Program &P, raw_ostream &OS);

/// The line that `I` has in the text of `F`, without its blocks.
std::string lineOf(const Function &F, const Instr &I);

} // namespace arx::loops

#endif
