// Evaluates calls, by running the callee's body on the caller's objects.

#include "Core/Query.h"
#include "Reflect/Linkage.h"
#include "Reflect/Primitive.h"
#include "Reflect/Rewriter.h"
#include "clang/AST/ASTLambda.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace arx::reflection {

/// Clang has converted an argument to its parameter: a glvalue for a reference.
const Place *Evaluator::argument(const Expr &E) {
  if (E.isGLValue())
    return place(E);
  Object &Param = S.create(E.getType());
  initialise(Param, E);
  return &Param.Self;
}

/// Whether to try Clang's constant evaluator, which knows more of C++ than we
/// do, before our own.
static bool mayBeConstant(const CallExpr &E, const FunctionDecl &Callee) {
  return !isOurs(Callee) && !isa<CXXOperatorCallExpr>(E) &&
         !Callee.isNoReturn() &&
         ((Callee.isConstexpr() && !hasMark(Callee, ExtractMark)) ||
          Callee.getBuiltinID());
}

Datum Evaluator::call(const CallExpr &E, Object *Into) {
  const FunctionDecl *Callee = E.getDirectCallee();
  if (Callee && isInOurNamespace(*Callee, "contracts")) {
    const StringRef Name = identifierOf(*Callee);
    contract(E, Name);
    return Name == "extracted" ? Datum(B.boolean(true)) : Datum();
  }
  if (Callee && mayBeConstant(E, *Callee))
    if (const std::optional<Datum> Constant = fold(E))
      return *Constant;
  if (Callee && Callee->getBuiltinID() == Builtin::BI__builtin_assume)
    return {};
  if (const Place *Copy = Callee ? copyBytes(E) : nullptr)
    return Copy;

  // A member operator has its object among its arguments.
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Callee);
  const auto *Operator = dyn_cast<CXXOperatorCallExpr>(&E);
  ArrayRef<const Expr *> Written(E.getArgs(), E.getNumArgs());
  const Expr *Object = nullptr;
  if (const auto *Member = dyn_cast<CXXMemberCallExpr>(&E)) {
    Object = Member->getImplicitObjectArgument();
  } else if (Operator && Method && !Method->isExplicitObjectMemberFunction()) {
    Object = Written.front();
    Written = Written.drop_front();
  }
  if (!Callee && Object) {
    locate(E);
    refuse("a call through a pointer to a member", "use a lambda");
    return {};
  }

  const Place *Target = Callee ? nullptr : place(*E.getCallee());
  // The object of a static member function is evaluated all the same.
  if (const auto *Named =
          dyn_cast<MemberExpr>(E.getCallee()->IgnoreParenImpCasts());
      Named && Callee && !Object && Named->getBase()->HasSideEffects(AST))
    discard(*Named->getBase());
  Arguments Given;
  if (Operator && Operator->isAssignmentOp()) {
    const Place *Right = argument(*E.getArg(1));
    Given = {argument(*E.getArg(0)), Right};
  } else {
    const Place *This = Object ? place(*Object) : nullptr;
    if (This && Method && !Method->isStatic())
      Given.push_back(This);
    for (const Expr *Argument : Written)
      Given.push_back(argument(*Argument));
  }

  locate(E);
  const llvm::SaveAndRestore Pragmas(
      CallersFloats, Top->IsLibrary
                         ? CallersFloats
                         : E.getFPFeaturesInEffect(AST.getLangOpts()));
  if (Callee && (isLibrary(*Callee) || !P.bodyOf(*Callee)) &&
      llvm::any_of(Written, [](const Expr *Argument) {
        return Argument->getType()->isFloatingType();
      }))
    noteFloatOptions(E, false);
  const StringRef Outer = Indexed;
  if (!Top->IsLibrary)
    Indexed = Object ? spell(*Object) : StringRef();
  const Datum Result = resultOf(E, Into, [&](reflection::Object *Result) {
    if (!Callee)
      callPlace(Target, Given, Result);
    else if (Rules)
      Rules->onCall({*Callee, Given, Result});
    else
      invoke({*Callee, Given, Result});
  });
  Indexed = Outer;
  return Result;
}

/// A pointer to a lambda leads to a function whose body only Clang's code
/// generator fills in, and which stands for the call operator.
const Place *Evaluator::pointerTo(const FunctionDecl &F) {
  const FunctionDecl *Callee = &F;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&F);
      Method && Method->isLambdaStaticInvoker()) {
    Callee = Method->getParent()->getLambdaCallOperator();
    void *Position = nullptr;
    if (FunctionTemplateDecl *Generic = Callee->getDescribedFunctionTemplate())
      Callee = Generic->findSpecialization(
          F.getTemplateSpecializationArgs()->asArray(), Position);
  }
  return S.save({.Is = Place::Kind::Function, .Callee = Callee});
}

void Evaluator::callPlace(const Place *Callee, Arguments Given,
                          Object *Result) {
  onEachChoice(Callee, [&](const Place &To) {
    if (Rules && Rules->callVariable(To, Given, Result))
      return;
    if (To.Is != Place::Kind::Function)
      return refuse("a call through a pointer", "use a lambda");
    Arguments All = Given;
    if (const auto *Method = dyn_cast<CXXMethodDecl>(To.Callee);
        Method && isLambdaCallOperator(Method))
      All.insert(All.begin(),
                 &S.create(AST.getCanonicalTagType(Method->getParent())).Self);
    invoke({*To.Callee, All, Result});
  });
}

/// Notices a function that is already being evaluated. It, and each marked
/// function on the way back to it, must be a function of its own.
bool Evaluator::checkRecursion(const FunctionDecl &Callee) {
  const Frame *Earlier = Top;
  while (Earlier && Earlier->Of != &Callee)
    Earlier = Earlier->Parent;
  if (!Earlier)
    return false;
  for (const Frame *F = Top; F != Earlier; F = F->Parent)
    if (P.isEntry(*F->Of))
      P.learnRecursive(*F->Of);
  P.learnRecursive(Callee);
  B.Failed = true;
  return true;
}

static bool neverReturns(const FunctionDecl &F) {
  return llvm::any_of(F.redecls(),
                      [](const FunctionDecl *D) { return D->isNoReturn(); });
}

static void claimNoReturn(Emitter &B, Mode How, const FunctionDecl &F) {
  const std::string Name = "the [[noreturn]] function '" + displayName(F) + "'";
  B.claim(How, B.boolean(false), Tag::Contract, Name + " may return",
          Name + " never returns");
}

void Evaluator::invoke(const Call &Written) {
  const FunctionDecl &Callee = definitionOf(Written.Callee);
  const Call C{Callee, Written.Given, Written.Result};
  const auto *Method = dyn_cast<CXXMethodDecl>(&Callee);
  if (B.Failed)
    return;

  if (Method && Method->isTrivial() && !neverReturns(Callee) &&
      (Method->isCopyAssignmentOperator() ||
       Method->isMoveAssignmentOperator())) {
    copyOver(C.Given[0], C.Given[1], Method->getFunctionObjectParameterType());
    return S.set(*C.Result, C.Given[0]);
  }
  if (isOurs(Callee) ? Primitive(*this, C).evaluate()
                     : standardFunction(C) || builtin(C))
    return;
  if (Method && Method->isVirtual())
    return refuse("a virtual call, whose target is not known",
                  "use a template or a lambda");
  if (!P.bodyOf(Callee) && !hasMark(Callee, ExternalMark)) {
    const bool IsSystem =
        Callee.isImplicit() ||
        AST.getSourceManager().isInSystemHeader(Callee.getLocation());
    return refuse("a call to '" + displayName(Callee) +
                      "', whose body is not visible",
                  IsSystem ? "if it is pure and total, call it from an "
                             "[[arx::external]] function"
                           : "define it in this file or a header, or mark it "
                             "[[arx::external]] if it is pure and total");
  }
  // An external function is called by its symbol.
  if (!hasMark(Callee, ExternalMark) && &Callee != Outermost->Of)
    if (const std::optional<Replaceable> Later = whyReplaceable(Callee))
      return refuse("a call to '" + displayName(Callee) + "', which " +
                        Later->Reason,
                    Later->WayOut);
  if (P.isOutlined(Callee)) {
    callOutlined(C);
    // Nothing depends on the call, and an external one may break its word.
    if (neverReturns(Callee)) {
      claimNoReturn(B, Mode::Check, Callee);
      Absurd = B.current();
    }
    return;
  }
  if (Callee.isVariadic())
    return refuse("a call to '" + displayName(Callee) + "', which takes '...'",
                  "use a parameter pack");
  if (checkRecursion(Callee))
    return;
  enter(C, [&] {
    conformParameters(Mode::Prove);
    runBody();
  });
}

void Evaluator::bindCaptures(const CXXRecordDecl &Closure, const Place *Self) {
  if (Top->Of->hasCXXExplicitFunctionObjectParameter() &&
      Top->Of->getParamDecl(0)
              ->getType()
              .getNonReferenceType()
              ->getAsCXXRecordDecl() != &Closure)
    return refuse("a lambda whose 'this' parameter is another class",
                  "call the lambda itself");
  Top->This = nullptr;
  for (const auto [Capture, Field] :
       llvm::zip(Closure.captures(), Closure.fields())) {
    const Place *At = field(Self, *Field);
    if (Capture.getCaptureKind() == LCK_This ||
        Field->getType()->isReferenceType())
      At = follow(At);
    if (Capture.capturesVariable())
      Top->Locals[Capture.getCapturedVar()] = At;
    else
      Top->This = At;
  }
  if (Self->Is != Place::Kind::Whole || Self->Of->Parts.empty())
    return;
  if (const Lexical *Around = Self->Of->Parts.back()->Held.P->Around)
    Top->Around = *Around;
}

void Evaluator::enter(const Call &C, Action Body) {
  B.checkSize();
  if (Depth >= B.Bounds.Depth)
    B.error(Tag::Limit, "calls nest over " + Twine(B.Bounds.Depth) +
                            " deep; raise -fplugin-arg-arrextract-max-depth");
  if (B.Failed)
    return;

  if (!Outermost)
    CallersFloats = FPOptions(AST.getLangOpts());

  const FunctionDecl &F = C.Callee;
  const bool IsLambda = isLambdaCallOperator(&F);
  Frame Entered{.Of = &F,
                .Parent = Top,
                .Given = Arguments(C.Given),
                .Result = C.Result,
                .First = S.serial()};
  Entered.IsLibrary = isLibrary(F) || F.isImplicit() || F.isDefaulted();
  if (Entered.IsLibrary || IsLambda) {
    Entered.Around.Function = Top->Around.Function;
    Entered.Around.Caller = Top->Around.Caller;
  } else {
    Entered.Around.Function = P.M.save(displayName(F));
    Entered.Around.Caller = Outermost ? B.Where : nullptr;
  }
  Entered.Live = &S.hold(B.boolean(true));
  Entered.Returned = &S.hold(B.boolean(false));

  const Site *Where = B.Where;
  Top = &Entered;
  ++Depth;
  ArrayRef<const Place *> Given = C.Given;
  if (Given.size() > F.getNumParams())
    Entered.This = Given.consume_front();
  if (IsLambda && (Entered.This || F.hasCXXExplicitFunctionObjectParameter()))
    bindCaptures(*llvm::cast<CXXMethodDecl>(F).getParent(), C.Given.front());
  for (const auto [Param, At] : llvm::zip(F.parameters(), Given))
    bind(*Param, At);
  Body();
  --Depth;
  Top = Entered.Parent;
  B.Where = Where;
}

/// Retires the arrays that a branch or loop since `Time` passed on as `Root`.
static void retireSources(State &S, Value *Root, unsigned Time) {
  llvm::SmallSetVector<Value *, 8> Roots;
  Roots.insert(Root);
  for (size_t K = 0; K < Roots.size(); ++K) {
    const Value *V = Roots[K];
    if (!Emitter::isNewerThan(V, Time))
      continue;
    if (const Op *If = V->definedBy(OpKind::If))
      for (const Block *Arm : If->Blocks)
        Roots.insert(rootOf(Arm->Results[V->Index]));
    if (const Op *Loop = V->definedBy(OpKind::Loop)) {
      Roots.insert(rootOf(Loop->Operands[V->Index]));
      Roots.insert(rootOf(Loop->body().Results[V->Index + 1]));
    }
  }
  S.Retired.insert_range(llvm::drop_begin(Roots));
}

/// A local that a `return` moves from keeps its array for the paths that go on,
/// so no join retires that array. This does, for each `Array` that outlasts the
/// call and can be reached from `At`.
static void retireReturned(State &S, const Place *At, unsigned Time,
                           llvm::SmallPtrSetImpl<const Object *> &Seen) {
  if (!At)
    return;
  retireReturned(S, At->Then, Time, Seen);
  retireReturned(S, At->Else, Time, Seen);
  if (At->Of && Seen.insert(At->Of).second)
    forEachLeaf(*At->Of, [&](Object &Leaf) {
      if (Leaf.Kind == Form::Owned && !isTable(Leaf) && Leaf.Held.V)
        retireSources(S, rootOf(Leaf.Held.V), Time);
      retireReturned(S, Leaf.Held.P, Time, Seen);
    });
}

void Evaluator::runBody() {
  const FunctionDecl &F = *Top->Of;
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&F))
    initialiseMembers(*Constructor);
  const Stmt *Body = P.bodyOf(F);
  const Site *Called = B.Where;
  const unsigned Time = B.now();
  execute(Body);
  if (B.Failed)
    return;
  if (!Top->IsLibrary) {
    llvm::SmallPtrSet<const Object *, 8> Seen;
    retireReturned(S, Top->Result ? &Top->Result->Self : nullptr, Time, Seen);
    for (const Place *Argument : Top->Given)
      retireReturned(S, Argument, Time, Seen);
  }
  if (neverReturns(F)) {
    B.Where = Called;
    claimNoReturn(B, Mode::Prove, F);
    Absurd = B.current();
  } else if (Top->Result) {
    locate(Body->getEndLoc());
    B.claim(Mode::Prove, B.complement(Top->Live->Held.V), Tag::Contract,
            "the end of '" + displayName(F) + "' may be reached with no result",
            "'" + displayName(F) + "' always returns a result");
    if (Top->Live->Held.V == B.boolean(true))
      Absurd = B.current();
  }
}

} // namespace arx::reflection
