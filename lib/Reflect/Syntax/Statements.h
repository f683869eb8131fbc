// Evaluates statements, and the contracts that stand among them.

#ifndef ARX_REFLECT_SYNTAX_STATEMENTS_H
#define ARX_REFLECT_SYNTAX_STATEMENTS_H

#include "Reflect/Context.h"

namespace arx::reflection {

using Statements = llvm::ArrayRef<const clang::Stmt *>;

void execute(Context &Cx, const clang::Stmt *One);
void executeAll(Context &Cx, Statements All);
void executeLoop(Context &Cx, const clang::Stmt &One);
void declareLocal(Context &Cx, const clang::VarDecl &D);
void bindName(Context &Cx, const clang::ValueDecl &D, const Place *At);

/// The name of the contract that a statement calls, if it is just that call.
llvm::StringRef contractIn(const clang::Stmt *S);
/// The statements of `F` up to its last `expects`.
Statements prologueOf(Context &Cx, const clang::FunctionDecl &F);
void evaluateContract(Context &Cx, const clang::CallExpr &E,
                      llvm::StringRef Name);
/// Claims each side of a conjunction in turn, so that a message shows only the
/// one that fails.
void claimEach(Context &Cx, const clang::Expr &Condition,
               llvm::function_ref<void(Value *)> Claim);
void absurd(Context &Cx);

} // namespace arx::reflection

#endif
