// What the translation must know of a whole program before it starts.

#ifndef ARX_TARGET_LLVM_ANALYSIS_H
#define ARX_TARGET_LLVM_ANALYSIS_H

#include "Loops/IR.h"
#include "llvm/ADT/DenseSet.h"

namespace arx::codegen {

struct ProgramFacts {
  /// The functions that can reach themselves.
  llvm::DenseSet<const loops::Function *> Recursive;
  /// Those that need a list of live buffers, or lend theirs to one that does.
  llvm::DenseSet<const loops::Function *> UseBuffers;
  /// The pointers that may come to be released. Any other Allocate is scratch.
  llvm::DenseSet<const loops::Instr *> Escaping;
};

ProgramFacts analyse(const loops::Program &P);

/// Visits each instruction under `B`, before those inside it.
void forEachInstr(const loops::Block &B,
                  llvm::function_ref<void(const loops::Instr &)> Visit);

} // namespace arx::codegen

#endif
