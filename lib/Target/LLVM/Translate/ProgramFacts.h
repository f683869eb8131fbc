// What the translation must know of a whole program before it starts.

#ifndef ARX_TARGET_LLVM_TRANSLATE_PROGRAMFACTS_H
#define ARX_TARGET_LLVM_TRANSLATE_PROGRAMFACTS_H

#include "LoopIR/IR.h"
#include "llvm/ADT/DenseSet.h"

namespace arx::codegen {

struct ProgramFacts {
  /// The functions that can reach themselves.
  llvm::DenseSet<const loops::Function *> Recursive;
  /// Those, and the functions that can reach one.
  llvm::DenseSet<const loops::Function *> Deep;
  /// Those that need a list of live buffers, or lend theirs to one that does.
  llvm::DenseSet<const loops::Function *> UseBuffers;
  /// The pointers that may come to be released. Any other Allocate is scratch.
  llvm::DenseSet<const loops::Instr *> Escaping;
  /// The bytes of stack that a function's own arrays and variables take.
  llvm::DenseMap<const loops::Function *, uint64_t> Frames;
  /// The most that one of its calls takes, up to the frame of a Recursive
  /// function, which tests for its own calls.
  llvm::DenseMap<const loops::Function *, uint64_t> Calls;

  /// What must be left of the stack when `F` is called.
  uint64_t stackFor(const loops::Function &F) const {
    return Frames.lookup(&F) + (Recursive.contains(&F) ? 0 : Calls.lookup(&F));
  }
};

ProgramFacts analyse(const loops::Program &P);

} // namespace arx::codegen

#endif
