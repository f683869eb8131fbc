// What is known when compiling.

#ifndef ARX_REFLECT_SYNTAX_CONSTANTS_H
#define ARX_REFLECT_SYNTAX_CONSTANTS_H

#include "Reflect/Objects/State.h"

namespace arx::reflection {

struct ConstantState {
  /// What is being evaluated is a constant expression to C++.
  bool AreManifest = false;
  /// The large constant arrays, which are made once for the whole function.
  llvm::DenseMap<const clang::APValue *, Value *> Tables;
};

/// The value of a number that does not depend on the function's inputs.
std::optional<Datum> foldConstant(Context &Cx, const clang::Expr &E);
void materialise(Context &Cx, const clang::APValue &V, Object &Into);
/// Gives a local the value that C++ computes for it when compiling.
void initialiseConstant(Context &Cx, Object &O, const clang::VarDecl &D);
/// A variable that is not local to any call being evaluated.
const Place *globalVariable(Context &Cx, const clang::ValueDecl &D);

} // namespace arx::reflection

#endif
