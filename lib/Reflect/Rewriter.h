#ifndef ARX_REFLECT_REWRITER_H
#define ARX_REFLECT_REWRITER_H
#include "Reflect/Evaluator.h"
namespace arx::reflection {
class Rewriter {
public:
  explicit Rewriter(Evaluator &E) : E(E) {}
  Value *onOperator(const clang::Expr &, ValueRange,
                    llvm::function_ref<Value *()> Apply) {
    return Apply();
  }
  void onCall(const Call &C) { E.invoke(C); }
  bool callVariable(const Place &, const Arguments &, Object *) {
    return false;
  }
  void bindFunctionVariables(const clang::FunctionDecl &, const Arguments &) {}
  void claimEqual(const clang::CallExpr &) { E.refuse("a rewrite rule"); }
  void noteWrite(Value *) {}
  void forgetArrays() {}

private:
  Evaluator &E;
};
} // namespace arx::reflection
#endif
