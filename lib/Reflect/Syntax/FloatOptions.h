// The flags and pragmas under which floats are computed.

#ifndef ARX_REFLECT_SYNTAX_FLOATOPTIONS_H
#define ARX_REFLECT_SYNTAX_FLOATOPTIONS_H

#include "Reflect/Objects/State.h"

namespace arx::reflection {

struct FloatState {
  /// Those at the user's last call that is still running.
  clang::FPOptions AtCall;
  bool AreUsed = false;
  bool AreComputed = false;
  /// The operation that each `*` last made, unless it was folded away.
  llvm::DenseMap<const clang::Expr *, const Op *> Products;
};

/// `E` is an operation on floats; one of `+ - * /` if it `Computes`.
void noteFloatOptions(Context &Cx, const clang::Expr &E, bool Computes);

} // namespace arx::reflection

#endif
