// Looks for a use of a reference that is neither a read nor const.

#include "Reflect/Functions/Signature.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace arx::reflection {

/// The object of which `E` selects a member or an element, if it does.
static const Expr *wholeOf(const Expr &E) {
  if (const auto *Member = dyn_cast<MemberExpr>(&E))
    return Member->getBase();
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(&E))
    return Subscript->getBase();
  const auto *Call = dyn_cast<CXXOperatorCallExpr>(&E);
  return calleeOf(Call) && isLibrary(*calleeOf(Call)) &&
                 (Call->getOperator() == OO_Call ||
                  Call->getOperator() == OO_Subscript)
             ? Call->getArg(0)
             : nullptr;
}

/// Whether a loop takes each number of an array by value, or as const.
static bool onlyReads(const CXXForRangeStmt &For) {
  const QualType Range = For.getRangeInit()->getType();
  const QualType Own = For.getLoopVariable()->getType();
  const QualType Bare = Own.getNonReferenceType();
  return (Range->isArrayType() || isOurArray(Range) || isOurVector(Range) ||
          isStdClass(Range, "array")) &&
         Bare->isArithmeticType() &&
         (!Own->isReferenceType() || Bare.isConstQualified());
}

static bool isImmutable(QualType T) {
  const CXXRecordDecl *Class =
      T->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  return T.isConstQualified() &&
         !(Class && Class->hasDefinition() && Class->hasMutableFields());
}

/// `IsRead` says that nothing can be written through the value of `S`.
static bool mayWrite(const Stmt &S, const ParmVarDecl *Param, bool IsRead) {
  if (const auto *Use = dyn_cast<DeclRefExpr>(&S))
    return !IsRead && Use->getDecl() == Param;
  if (isa<CXXThisExpr>(S))
    return !IsRead && !Param;
  if (const auto *For = dyn_cast<CXXForRangeStmt>(&S); For && onlyReads(*For))
    return mayWrite(*For->getRangeInit(), Param, /*IsRead=*/true) ||
           (For->getInit() && mayWrite(*For->getInit(), Param, false)) ||
           mayWrite(*For->getBody(), Param, false);
  const auto *E = dyn_cast<Expr>(&S);
  const Expr *Whole = E ? wholeOf(*E) : nullptr;
  if (const auto *Paren = dyn_cast<ParenExpr>(&S))
    Whole = Paren->getSubExpr();
  if (const auto *Cast = dyn_cast<ImplicitCastExpr>(&S)) {
    const QualType T = Cast->getType();
    Whole = Cast->getSubExpr();
    IsRead |= Cast->getCastKind() == CK_LValueToRValue ||
              isImmutable(T->isPointerType() ? T->getPointeeType() : T);
  }
  return any_of(S.children(), [&](const Stmt *Child) {
    return Child && mayWrite(*Child, Param, IsRead && Child == Whole);
  });
}

bool mayWriteThrough(const Stmt *Body, const ParmVarDecl *Param) {
  return !Body || mayWrite(*Body, Param, /*IsRead=*/false);
}

} // namespace arx::reflection
