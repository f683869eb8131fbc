// Whether the definition that the compiler sees is the one that will run.

#ifndef ARX_REFLECT_LINKAGE_H
#define ARX_REFLECT_LINKAGE_H

#include "clang/AST/Decl.h"
#include <optional>

namespace arx::reflection {

/// Why the linker or the loader may choose another definition.
struct Replaceable {
  /// To follow "which".
  llvm::StringRef Reason;
  llvm::StringRef WayOut;
};

/// `D` is the definition of a function or of a variable.
std::optional<Replaceable> whyReplaceable(const clang::ValueDecl &D);

} // namespace arx::reflection

#endif
