// The size names that a lambda takes from the function around it, where it is
// not simply evaluated into that function.

#ifndef ARX_REFLECT_LAMBDANAMES_H
#define ARX_REFLECT_LAMBDANAMES_H

#include "Reflect/Program.h"

namespace arx::reflection {

/// The canonical function in which `F` is written; null if `F` is no lambda.
const clang::FunctionDecl *functionAround(const clang::FunctionDecl &F);

/// Those of `Around` that the parameters of `F` use and do not determine.
SizeNames namesNeeded(WrittenTypes &Types, const clang::FunctionDecl &F,
                      const SizeNames &Around);

/// Fills `Out.Names` and `Out.Captured`, if the signature of `F` uses a name of
/// `Around` that its parameters do not determine, or a constant size.
void takeNames(WrittenTypes &Types, const clang::FunctionDecl &F,
               const SizeNames &Around, Signature &Out);

} // namespace arx::reflection

#endif
