// Finds the attributes and flags that leave a definition to be chosen later.

#include "Reflect/Linkage.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace arx::reflection {

static bool isInterposable(const ValueDecl &D) {
  const ASTContext &AST = D.getASTContext();
  if (!AST.getLangOpts().SemanticInterposition ||
      D.getVisibility() != DefaultVisibility)
    return false;
  if (const auto *F = dyn_cast<FunctionDecl>(&D))
    return AST.GetGVALinkageForFunction(F) == GVA_StrongExternal;
  // Clang puts the value of a constant expression in its place regardless.
  const auto &Variable = cast<VarDecl>(D);
  return !Variable.isUsableInConstantExpressions(AST) &&
         AST.GetGVALinkageForVariable(&Variable) == GVA_StrongExternal;
}

std::optional<Replaceable> whyReplaceable(const ValueDecl &D) {
  if (D.isWeak())
    return Replaceable{"is weak, so the linker may replace it",
                       "drop 'weak', or pass the value in"};
  // Clones share one body.
  if (const auto *F = dyn_cast<FunctionDecl>(&D);
      F && F->isMultiVersion() && !F->isTargetClonesMultiVersion())
    return Replaceable{"has a version for each 'target' or processor, chosen "
                       "when the program is loaded",
                       "give it one body, or pass the value in"};
  if (isInterposable(D))
    return Replaceable{"the loader may replace under -fsemantic-interposition",
                       "make it static, inline or hidden"};
  return std::nullopt;
}

} // namespace arx::reflection
