// Finds unqualified calls that a marked function could take, but that overload
// resolution gave to the library's function of the same name.

#include "Bypassed.h"
#include "Reflect/Reflect.h"
#include "Reporter.h"
#include "clang/AST/DynamicRecursiveASTVisitor.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Sema/Overload.h"
#include "clang/Sema/Sema.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace arx {

static bool isLibrary(const DeclContext *Scope) {
  const auto *Namespace = dyn_cast<NamespaceDecl>(Scope);
  return Namespace && Namespace->getName() == "arx" &&
         Namespace->getParent()->getRedeclContext()->isTranslationUnit();
}

static bool libraryHasNamesake(const FunctionDecl &F) {
  ASTContext &Context = F.getASTContext();
  const auto *Library = Context.getTranslationUnitDecl()
                            ->lookup(&Context.Idents.get("arx"))
                            .find_first<NamespaceDecl>();
  return Library && F.getIdentifier() && !isa<CXXMethodDecl>(F) &&
         !Library->lookup(F.getDeclName()).empty();
}

namespace {

class CallFinder final : public DynamicRecursiveASTVisitor {
public:
  CallFinder(Sema &S, ArrayRef<FunctionDecl *> Namesakes, Diagnostics &Diags)
      : S(S), Namesakes(Namesakes), Diags(Diags) {}

  /// In marked code, the library's function is extracted as well.
  bool TraverseDecl(Decl *D) override {
    const FunctionDecl *F = D ? D->getAsFunction() : nullptr;
    if (!D || S.SourceMgr.isInSystemHeader(D->getLocation()) ||
        (isa<NamespaceDecl>(D) && isLibrary(cast<NamespaceDecl>(D))) ||
        (F && (hasMark(*F, ExtractMark) || hasMark(*F, OpaqueMark) ||
               hasMark(*F, RewriteMark))))
      return true;
    llvm::SaveAndRestore Enter(Scope, F ? F : Scope);
    return DynamicRecursiveASTVisitor::TraverseDecl(D);
  }

  bool VisitCallExpr(CallExpr *Call) override {
    const auto *Name =
        dyn_cast<DeclRefExpr>(Call->getCallee()->IgnoreImpCasts());
    if (!Name || Name->hasQualifier() || !Scope || Call->isTypeDependent() ||
        !isLibrary(Name->getDecl()->getDeclContext()))
      return true;
    for (FunctionDecl *F : Namesakes)
      if (F->getDeclName() == Name->getDecl()->getDeclName() &&
          couldTake(*F, *Call))
        warn(*F, *Call);
    return true;
  }

private:
  bool couldTake(FunctionDecl &F, CallExpr &Call) const {
    if (!F.getEnclosingNamespaceContext()->Encloses(Scope) ||
        S.SourceMgr.isBeforeInTranslationUnit(Call.getBeginLoc(),
                                              F.getFirstDecl()->getLocation()))
      return false;
    SmallVector<Expr *> Arguments;
    for (Expr *Argument : Call.arguments())
      if (!isa<CXXDefaultArgExpr>(Argument))
        Arguments.push_back(Argument->IgnoreUnlessSpelledInSource());
    OverloadCandidateSet Candidates(Call.getBeginLoc(),
                                    OverloadCandidateSet::CSK_Normal);
    S.AddOverloadCandidate(&F, DeclAccessPair::make(&F, AS_none), Arguments,
                           Candidates);
    return !Candidates.empty() && Candidates.begin()->Viable;
  }

  void warn(const FunctionDecl &F, const CallExpr &Call) {
    Site Here = siteAt(Call.getBeginLoc()), Marked = siteAt(F.getLocation());
    std::string Qualified = F.getQualifiedNameAsString();
    if (F.isInAnonymousNamespace() || Qualified == F.getName())
      Qualified = "::" + F.getNameAsString();
    Diags.report({Severity::Warning,
                  Tag::None,
                  &Here,
                  "this calls 'arx::" + F.getNameAsString() +
                      "', not the marked function of that name",
                  {{&Marked, "write '" + Qualified + "' to call this one"}}});
  }

  Sema &S;
  ArrayRef<FunctionDecl *> Namesakes;
  Diagnostics &Diags;
  const FunctionDecl *Scope = nullptr;
};

} // namespace

void warnOfBypassedEntries(Sema &S, ArrayRef<FunctionDecl *> Entries,
                           Diagnostics &Diags) {
  SmallVector<FunctionDecl *> Namesakes;
  for (FunctionDecl *F : Entries)
    if (libraryHasNamesake(*F))
      Namesakes.push_back(F);
  if (!Namesakes.empty())
    CallFinder(S, Namesakes, Diags).TraverseAST(S.Context);
}

} // namespace arx
