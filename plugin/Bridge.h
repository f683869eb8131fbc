// Joins C++ functions to kernels, through the templates of
// arx/detail/entry.hpp. Clang compiles both ends, so it keeps its own calling
// convention.

#ifndef ARX_PLUGIN_BRIDGE_H
#define ARX_PLUGIN_BRIDGE_H

#include "llvm/Support/Error.h"

namespace clang {
class FunctionDecl;
class Sema;
class Stmt;
} // namespace clang

namespace arx {

/// Turns the body of `F` into `if consteval { BODY } else { call Symbol }`,
/// unless it has that form already. Returns the function that the new body
/// calls, or null. That is still to be instantiated.
llvm::Expected<clang::FunctionDecl *> redirectToKernel(clang::Sema &S,
                                                       clang::FunctionDecl &F,
                                                       llvm::StringRef Symbol);

/// Defines `Instance` for `User`. Clang's code generator then emits the members
/// that it has put off.
void instantiate(clang::Sema &S, clang::FunctionDecl &Instance,
                 const clang::FunctionDecl &User);

/// The body that the user wrote for `F`, or null.
const clang::Stmt *writtenBody(const clang::FunctionDecl &F);

/// Defines `Symbol`, with a kernel's convention, to call `F`.
llvm::Error defineExternalThunk(clang::Sema &S, const clang::FunctionDecl &F,
                                llvm::StringRef Symbol);

} // namespace arx

#endif
