// Reads the processors to compile for from the user's flags and attributes.

#ifndef ARX_PLUGIN_PROCESSORS_H
#define ARX_PLUGIN_PROCESSORS_H

#include "Reflect/Reflect.h"
#include "Target/LLVM/LLVMTarget.h"

namespace clang {
class CodeGenOptions;
} // namespace clang

namespace arx {

/// The symbols of `Functions` must be set.
LLVMOptions llvmOptions(const clang::ASTContext &Context,
                        const clang::CodeGenOptions &CodeGen,
                        llvm::ArrayRef<Reflected> Functions);

} // namespace arx

#endif
