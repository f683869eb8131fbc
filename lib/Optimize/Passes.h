// Declares the passes of Passes.def, and what it takes to run them.

#ifndef ARX_OPTIMIZE_PASSES_H
#define ARX_OPTIMIZE_PASSES_H

#include "Core/Clone.h"

namespace arx {
struct Inspector;
} // namespace arx

namespace arx::opt {

struct PassContext {
  Module &M;
  Diagnostics &Diags;
  const Inspector &Inspect;
  /// The names of the arrays that were fused, for the report.
  SmallVector<StringRef> Fused = {};
};

/// Returns false only if it changed nothing.
using FunctionPass = bool(PassContext &, Function &);
using ModulePass = void(PassContext &);

#define FUNCTION_PASS(Run, Name) FunctionPass Run;
#define MODULE_PASS(Run, Name) ModulePass Run;
#include "Optimize/Passes.def"

/// A line of Passes.def. It has one of the two functions.
struct Pass {
  llvm::StringLiteral Name;
  FunctionPass *OnFunction = nullptr;
  ModulePass *OnModule = nullptr;
  bool IsNative = false;
};

ArrayRef<Pass> passes();

/// Runs a pass unless it is switched off, verifies what it changed, and prints
/// the result if that was asked for.
bool run(PassContext &C, FunctionPass *Run, Function &F);
void run(PassContext &C, ModulePass *Run);
/// Runs it on each function that is defined.
void run(PassContext &C, FunctionPass *Run);

/// The entries and internal functions, as they are now.
std::vector<Function *> definedFunctions(const Module &M);

/// A copy of `F` that is not among the module's functions.
Function &privateCopy(Module &M, const Function &F);

/// Adds an Internal copy of `F` to the module, just after it.
Function *copyFunction(Module &M, const Function &F);

/// Says what was fused, and what is still stored and why.
void reportStorage(const Function &F, ArrayRef<StringRef> Fused,
                   Diagnostics &Diags);

} // namespace arx::opt

#endif
