// Names kernels and thunks after the C++ functions that they stand for.

#ifndef ARX_PLUGIN_SYMBOLS_H
#define ARX_PLUGIN_SYMBOLS_H

#include "Reflect/Reflect.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/StringExtras.h"

namespace arx {

/// The function's own symbol with a suffix, which debuggers and profilers show
/// as `matmul(...) [clone .arx]`.
inline std::string symbolFor(const clang::FunctionDecl &F,
                             clang::ASTNameGenerator &Names) {
  std::string Symbol = Names.getName(&F);
  if (hasMark(F, ExternalMark))
    return Symbol + ".arx_external";
  // The versions of a function that `target` overloads have one mangled name.
  if (const auto *Version = F.getAttr<clang::TargetAttr>())
    Symbol += ".target_" + llvm::toHex(Version->getFeaturesStr(), true);
  return Symbol + ".arx";
}

} // namespace arx

#endif
