// Evaluates calls, by running the callee's body on the caller's objects.

#include "Reflect/Functions/Ports.h"
#include "Reflect/Library/Library.h"
#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace arx::reflection {

const Place *argument(Context &Cx, const Expr &E) {
  if (E.isGLValue())
    return place(Cx, E);
  Object &Param = Cx.S.create(E.getType());
  initialise(Cx, Param, E);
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

static void callPlace(Context &Cx, const Place *Callee, Arguments Given,
                      Object *Result) {
  onEachChoice(Cx, Callee, [&](const Place &To) {
    if (Cx.Rules && Cx.Rules->callVariable(To, Given, Result))
      return;
    if (To.Is != Place::Kind::Function)
      return refuse(Cx, "a call through a pointer", "use a lambda");
    Arguments All = Given;
    if (const auto *Method = dyn_cast<CXXMethodDecl>(To.Callee);
        Method && isLambdaCallOperator(Method))
      All.insert(
          All.begin(),
          &Cx.S.create(Cx.AST.getCanonicalTagType(Method->getParent())).Self);
    invoke(Cx, {*To.Callee, All, Result});
  });
}

/// The member that a callee names, behind any `*`, `&` or `+`.
static const MemberExpr *memberNamedBy(const Expr &Callee) {
  const Expr *Bare = Callee.IgnoreParenImpCasts();
  if (const auto *Unary = dyn_cast<UnaryOperator>(Bare))
    return memberNamedBy(*Unary->getSubExpr());
  return dyn_cast<MemberExpr>(Bare);
}

Datum evaluateCall(Context &Cx, const CallExpr &E, Object *Into) {
  const FunctionDecl *Callee = E.getDirectCallee();
  if (Callee && isInOurNamespace(*Callee, "contracts")) {
    const StringRef Name = identifierOf(*Callee);
    evaluateContract(Cx, E, Name);
    return Name == "extracted" ? Datum(Cx.B.boolean(true)) : Datum();
  }
  if (Callee && mayBeConstant(E, *Callee))
    if (Value *Constant = foldConstant(Cx, E))
      return Constant;
  if (Callee && Callee->getBuiltinID() == Builtin::BI__builtin_assume)
    return {};
  if (const Place *Copy = Callee ? copyBytes(Cx, E) : nullptr)
    return Copy;

  // A member operator has its object among its arguments.
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Callee);
  const auto *Operator = dyn_cast<CXXOperatorCallExpr>(&E);
  ArrayRef<const Expr *> Written(E.getArgs(), E.getNumArgs());
  const Expr *Object = nullptr;
  if (const auto *Member = dyn_cast<CXXMemberCallExpr>(&E))
    Object = Member->getImplicitObjectArgument();
  else if (Operator && Method && !Method->isExplicitObjectMemberFunction())
    Object = Written.consume_front();
  if (!Callee && Object)
    return refuseAt(Cx, E, "a call through a pointer to a member",
                    "use a lambda");

  const Place *Target = Callee ? nullptr : place(Cx, *E.getCallee());
  // The object of a static member function is evaluated all the same.
  if (const MemberExpr *Named = memberNamedBy(*E.getCallee());
      Named && Callee && !Object && Named->getBase()->HasSideEffects(Cx.AST))
    discard(Cx, *Named->getBase());
  Arguments Given;
  if (Operator && Operator->isAssignmentOp()) {
    const Place *Right = argument(Cx, *E.getArg(1));
    Given = {argument(Cx, *E.getArg(0)), Right};
  } else {
    const Place *This = Object ? place(Cx, *Object) : nullptr;
    if (This && Method && !Method->isStatic())
      Given.push_back(This);
    for (const Expr *Argument : Written)
      Given.push_back(argument(Cx, *Argument));
  }

  locate(Cx, E);
  const SaveAndRestore Pragmas(
      Cx.Floats.AtCall, Cx.Top->IsLibrary
                            ? Cx.Floats.AtCall
                            : E.getFPFeaturesInEffect(Cx.AST.getLangOpts()));
  if (Callee && (isLibrary(*Callee) || !Cx.P.bodyOf(*Callee)) &&
      any_of(Written, [](const Expr *Argument) {
        return Argument->getType()->isFloatingType();
      }))
    noteFloatOptions(Cx, E, false);
  const SaveAndRestore Outer(Cx.Indexed);
  if (!Cx.Top->IsLibrary)
    Cx.Indexed = Object ? spell(Cx, *Object) : StringRef();
  return resultOf(Cx, E, Into, [&](reflection::Object *Result) {
    if (!Callee)
      callPlace(Cx, Target, Given, Result);
    else if (Cx.Rules)
      Cx.Rules->onCall({*Callee, Given, Result});
    else
      invoke(Cx, {*Callee, Given, Result});
  });
}

const Place *pointerTo(Context &Cx, const FunctionDecl &F) {
  const FunctionDecl *Callee = &F;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&F);
      Method && Method->isLambdaStaticInvoker()) {
    Callee = Method->getParent()->getLambdaCallOperator();
    void *Position = nullptr;
    if (FunctionTemplateDecl *Generic = Callee->getDescribedFunctionTemplate())
      Callee = Generic->findSpecialization(
          F.getTemplateSpecializationArgs()->asArray(), Position);
  }
  return Cx.S.save({.Is = Place::Kind::Function, .Callee = Callee});
}

/// Notices a function that is already being evaluated. It, and each marked
/// function on the way back to it, must be a function of its own.
static bool checkRecursion(Context &Cx, const FunctionDecl &Callee) {
  const Frame *Earlier = Cx.Top;
  while (Earlier && Earlier->Of != &Callee)
    Earlier = Earlier->Parent;
  if (!Earlier)
    return false;
  for (const Frame *F = Cx.Top; F != Earlier; F = F->Parent)
    if (Cx.P.isEntry(*F->Of))
      Cx.P.learnRecursive(*F->Of);
  Cx.P.learnRecursive(Callee);
  Cx.B.Failed = true;
  return true;
}

static bool neverReturns(const FunctionDecl &F) {
  return any_of(F.redecls(),
                [](const FunctionDecl *D) { return D->isNoReturn(); });
}

static void claimNoReturn(Context &Cx, Mode How, const FunctionDecl &F) {
  const std::string Name = "the [[noreturn]] function '" + displayName(F) + "'";
  Cx.B.claim(How, Cx.B.boolean(false), Tag::Contract, Name + " may return",
             Name + " never returns");
  Cx.Absurd = Cx.B.current();
}

void invoke(Context &Cx, const Call &Written) {
  const FunctionDecl &Callee = definitionOf(Written.Callee);
  const Call C{Callee, Written.Given, Written.Result};
  const auto *Method = dyn_cast<CXXMethodDecl>(&Callee);
  if (Cx.B.Failed)
    return;

  if (Method && Method->isTrivial() && !neverReturns(Callee) &&
      (Method->isCopyAssignmentOperator() ||
       Method->isMoveAssignmentOperator())) {
    copyOver(Cx, C.Given[0], C.Given[1],
             Method->getFunctionObjectParameterType());
    return Cx.S.set(*C.Result, C.Given[0]);
  }
  if (isOurs(Callee) ? primitive(Cx, C)
                     : standardFunction(Cx, C) || builtin(Cx, C))
    return;
  if (Method && Method->isVirtual())
    return refuse(Cx, "a virtual call, whose target is not known",
                  "use a template or a lambda");
  if (!Cx.P.bodyOf(Callee) && !hasMark(Callee, ExternalMark)) {
    const bool IsSystem = Callee.isImplicit() || isInSystemHeader(Callee);
    return refuse(Cx,
                  "a call to '" + displayName(Callee) +
                      "', whose body is not visible",
                  IsSystem ? "if it is pure and total, call it from an "
                             "[[arx::external]] function"
                           : "define it in this file or a header, or mark it "
                             "[[arx::external]] if it is pure and total");
  }
  // An external function is called by its symbol.
  if (!hasMark(Callee, ExternalMark) && &Callee != Cx.Outermost->Of)
    if (const std::optional<Replaceable> Later = whyReplaceable(Callee))
      return refuse(
          Cx, "a call to '" + displayName(Callee) + "', which " + Later->Reason,
          Later->WayOut);
  if (Cx.P.isOutlined(Callee)) {
    callOutlined(Cx, C);
    // Nothing depends on the call, and an external one may break its word.
    if (neverReturns(Callee))
      claimNoReturn(Cx, Mode::Check, Callee);
    return;
  }
  if (Callee.isVariadic())
    return refuse(Cx,
                  "a call to '" + displayName(Callee) + "', which takes '...'",
                  "use a parameter pack");
  if (checkRecursion(Cx, Callee))
    return;
  enter(Cx, C, [&] {
    conformParameters(Cx, Mode::Prove);
    runBody(Cx);
  });
}

static void bindCaptures(Context &Cx, const CXXRecordDecl &Closure,
                         const Place *Self) {
  if (Cx.Top->Of->hasCXXExplicitFunctionObjectParameter() &&
      Cx.Top->Of->getParamDecl(0)
              ->getType()
              .getNonReferenceType()
              ->getAsCXXRecordDecl() != &Closure)
    return refuse(Cx, "a lambda whose 'this' parameter is another class",
                  "call the lambda itself");
  Cx.Top->This = nullptr;
  for (const auto [Capture, Field] :
       zip(Closure.captures(), Closure.fields())) {
    const Place *At = field(Cx, Self, *Field);
    if (Capture.getCaptureKind() == LCK_This ||
        Field->getType()->isReferenceType())
      At = follow(Cx, At);
    if (Capture.capturesVariable())
      Cx.Top->Locals[Capture.getCapturedVar()] = At;
    else
      Cx.Top->This = At;
  }
  if (Self->Is != Place::Kind::Whole || Self->Of->Parts.empty())
    return;
  if (const Lexical *Around = Self->Of->Parts.back()->Held.P->Around)
    Cx.Top->Around = *Around;
}

void enter(Context &Cx, const Call &C, Action Body) {
  Emitter &B = Cx.B;
  B.checkSize();
  if (Cx.Depth >= B.Bounds.Depth)
    B.error(Tag::Limit, "calls nest over " + Twine(B.Bounds.Depth) +
                            " deep; raise -fplugin-arg-arrextract-max-depth");
  if (B.Failed)
    return;

  if (!Cx.Outermost)
    Cx.Floats.AtCall = FPOptions(Cx.AST.getLangOpts());

  const FunctionDecl &F = C.Callee;
  const bool IsLambda = isLambdaCallOperator(&F);
  Frame Entered{.Of = &F,
                .Parent = Cx.Top,
                .Given = Arguments(C.Given),
                .Result = C.Result,
                .First = Cx.S.serial()};
  Entered.IsLibrary = isLibrary(F) || F.isImplicit() || F.isDefaulted();
  if (Entered.IsLibrary || IsLambda) {
    Entered.Around.Function = Cx.Top->Around.Function;
    Entered.Around.Caller = Cx.Top->Around.Caller;
  } else {
    Entered.Around.Function = Cx.P.M.save(displayName(F));
    Entered.Around.Caller = Cx.Outermost ? B.Where : nullptr;
  }
  Entered.Live = &Cx.S.hold(B.boolean(true));
  Entered.Returned = &Cx.S.hold(B.boolean(false));

  const SaveAndRestore Where(B.Where);
  const SaveAndRestore Top(Cx.Top, &Entered);
  const SaveAndRestore Depth(Cx.Depth, Cx.Depth + 1);
  ArrayRef<const Place *> Given = C.Given;
  if (Given.size() > F.getNumParams())
    Entered.This = Given.consume_front();
  if (IsLambda && (Entered.This || F.hasCXXExplicitFunctionObjectParameter()))
    bindCaptures(Cx, *llvm::cast<CXXMethodDecl>(F).getParent(),
                 C.Given.front());
  for (const auto [Param, At] : zip(F.parameters(), Given))
    bindName(Cx, *Param, At);
  Body();
}

/// A local that a `return` moves from keeps its array for the paths that go on,
/// so no join retires that array. This does, for each `Array` that outlasts the
/// call and can be reached from `At`.
static void retireReturned(State &S, const Place *At, unsigned Time,
                           SmallPtrSetImpl<const Object *> &Seen) {
  if (!At)
    return;
  const auto IsJoin = [&](const Value *V) {
    return Emitter::isNewerThan(V, Time) && !V->definedBy(OpKind::Call);
  };
  retireReturned(S, At->Then, Time, Seen);
  retireReturned(S, At->Else, Time, Seen);
  if (At->Of && Seen.insert(At->Of).second)
    forEachLeaf(*At->Of, [&](Object &Leaf) {
      if (Leaf.Kind == Form::Owned && !isTable(Leaf) && Leaf.Held.V)
        S.Retired.insert_range(drop_begin(sourcesOf(Leaf.Held.V, IsJoin)));
      retireReturned(S, Leaf.Held.P, Time, Seen);
    });
}

void runBody(Context &Cx) {
  Emitter &B = Cx.B;
  const FunctionDecl &F = *Cx.Top->Of;
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&F))
    initialiseMembers(Cx, *Constructor);
  const Stmt *Body = Cx.P.bodyOf(F);
  const Site *Called = B.Where;
  const unsigned Time = B.now();
  execute(Cx, Body);
  if (B.Failed)
    return;
  if (!Cx.Top->IsLibrary) {
    SmallPtrSet<const Object *, 8> Seen;
    retireReturned(Cx.S, Cx.Top->Result ? &Cx.Top->Result->Self : nullptr, Time,
                   Seen);
    for (const Place *Argument : Cx.Top->Given)
      retireReturned(Cx.S, Argument, Time, Seen);
  }
  if (neverReturns(F)) {
    B.Where = Called;
    claimNoReturn(Cx, Mode::Prove, F);
  } else if (Cx.Top->Result) {
    locate(Cx, Body->getEndLoc());
    B.claim(Mode::Prove, B.complement(Cx.Top->Live->Held.V), Tag::Contract,
            "the end of '" + displayName(F) + "' may be reached with no result",
            "'" + displayName(F) + "' always returns a result");
    if (Cx.Top->Live->Held.V == B.boolean(true))
      Cx.Absurd = B.current();
  }
}

} // namespace arx::reflection
