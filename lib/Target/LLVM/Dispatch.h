// Chooses at run time among the versions of a kernel for several processors.

#ifndef ARX_TARGET_LLVM_DISPATCH_H
#define ARX_TARGET_LLVM_DISPATCH_H

#include "Target/LLVM/Subtarget.h"

namespace llvm {
class Function;
} // namespace llvm

namespace arx::codegen {

struct Version {
  const Subtarget *CPU;
  llvm::Function *Code;
};

/// A function that calls the first version which the machine supports, or else
/// the last.
llvm::Function *emitDispatcher(llvm::ArrayRef<Version> Versions);

} // namespace arx::codegen

#endif
