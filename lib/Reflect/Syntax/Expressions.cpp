// Evaluates expressions: the dispatch, names, subscripts and conditionals.

#include "Reflect/Syntax/Syntax.h"
#include "clang/Basic/Stack.h"

using namespace clang;

namespace arx::reflection {

void initialise(Context &Cx, Object &O, const Expr &E) {
  const Datum D = evaluate(Cx, E, &O);
  if (!isObjectValue(E) && !Cx.B.Failed)
    Cx.S.set(O, D);
}

Datum resultOf(Context &Cx, const Expr &E, Object *Into,
               function_ref<void(Object *)> Produce) {
  if (isObjectValue(E) || E.getType()->isVoidType()) {
    Produce(isObjectValue(E) ? Into : nullptr);
    return {};
  }
  Object &Result = Cx.S.create(
      E.isGLValue() ? Cx.AST.getLValueReferenceType(E.getType()) : E.getType());
  Produce(&Result);
  if (Result.Kind == Form::Pointer)
    return follow(Cx, &Result.Self);
  return load(Cx, &Result.Self);
}

static Datum conditional(Context &Cx, const ConditionalOperator &E,
                         Object *Into) {
  // This is how `assert` tests its condition.
  if (const FunctionDecl *Otherwise = calleeOf(E.getFalseExpr());
      Otherwise && identifierOf(*Otherwise) == "__assert_fail") {
    claimEach(Cx, *E.getCond(), [&](Value *Holds) {
      locate(Cx, E.getBeginLoc());
      Cx.B.claim({Mode::Check, Tag::Contract, "an assertion"}, Holds, "true");
    });
    return evaluate(Cx, *E.getTrueExpr(), Into);
  }
  return resultOf(Cx, E, Into, [&](Object *Result) {
    const auto Arm = [&](const Expr &Taken) {
      if (Result && !Taken.getType()->isVoidType())
        initialise(Cx, *Result, Taken);
      else
        discard(Cx, Taken);
    };
    Value *Condition = number(Cx, *E.getCond());
    locate(Cx, E);
    branch(
        Cx.S, Condition, [&] { Arm(*E.getTrueExpr()); },
        [&] { Arm(*E.getFalseExpr()); });
  });
}

static Datum variable(Context &Cx, const ValueDecl &D, const Expr &Use) {
  if (const Place *Local = Cx.Top->Locals.lookup(&D))
    return Local;
  if (const auto *Function = dyn_cast<FunctionDecl>(&D))
    return pointerTo(Cx, *Function);
  locate(Cx, Use);
  if (Use.isGLValue())
    return globalVariable(Cx, D);
  if (Value *Constant = foldConstant(Cx, Use))
    return Constant;
  refuse(Cx, Use);
  return {};
}

static Datum member(Context &Cx, const MemberExpr &E) {
  const auto *Field = dyn_cast<FieldDecl>(E.getMemberDecl());
  if (!Field) {
    discard(Cx, *E.getBase());
    return variable(Cx, *E.getMemberDecl(), E);
  }
  const Place *Member = field(Cx, place(Cx, *E.getBase()), *Field);
  return Field->getType()->isReferenceType() ? follow(Cx, Member) : Member;
}

static Datum subscript(Context &Cx, const ArraySubscriptExpr &E) {
  const auto *Decay = dyn_cast<ImplicitCastExpr>(E.getBase()->IgnoreParens());
  if (!Decay || Decay->getCastKind() != CK_ArrayToPointerDecay)
    return refuseAt(Cx, E,
                    "a subscript of a pointer, whose bounds are not known",
                    "index a View or a Ref instead");
  const Expr &Array = *Decay->getSubExpr();
  const Place *Table = nullptr;
  Value *K = nullptr;
  for (const Expr *Operand : {E.getLHS(), E.getRHS()}) {
    if (Operand == E.getIdx()) {
      K = Cx.B.cast(Scalar::I64, number(Cx, *Operand));
    } else if (stringIn(Array)) {
      Object &Characters = Cx.S.create(Array.getType());
      initialiseTable(Cx, &Array, Characters);
      Table = &Characters.Self;
    } else {
      Table = place(Cx, Array);
    }
  }
  locate(Cx, E);
  return elementAt(Cx, Table, Array.getType(), K,
                   Cx.Top->IsLibrary ? Cx.Indexed : spell(Cx, Array));
}

/// The expression that `E` merely wraps, if any.
static const Expr *wrapped(const Expr &E) {
  if (const auto *Unary = dyn_cast<UnaryOperator>(&E);
      Unary && Unary->getOpcode() == UO_Extension)
    return Unary->getSubExpr();
  if (isa<ParenExpr, ExprWithCleanups, CXXBindTemporaryExpr,
          SubstNonTypeTemplateParmExpr, CXXRewrittenBinaryOperator>(E))
    return cast<Expr>(*E.child_begin());
  if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(&E))
    return Default->getExpr();
  if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(&E))
    return Default->getExpr();
  if (const auto *Name = dyn_cast<PredefinedExpr>(&E))
    return Name->getFunctionName();
  if (const auto *Indexing = dyn_cast<PackIndexingExpr>(&E))
    return Indexing->getSelectedExpr();
  if (const auto *List = dyn_cast<InitListExpr>(&E))
    if (List->getNumInits() == 1 &&
        (!isObjectValue(E) || List->isTransparent()))
      return List->getInit(0);
  return nullptr;
}

static bool isDefault(const Stmt &S) {
  return isa<CXXDefaultArgExpr, CXXDefaultInitExpr>(S);
}

/// Whether `S` has a `__builtin_LINE()` or a `__builtin_COLUMN()` in it.
static bool asksPosition(const Stmt *S) {
  if (!S || isa<LambdaExpr>(S))
    return false;
  if (const auto *Position = dyn_cast<SourceLocExpr>(S))
    return Position->isIntType();
  return isDefault(*S) ? asksPosition(wrapped(*cast<Expr>(S)))
                       : any_of(S->children(), asksPosition);
}

static Datum constantResult(Context &Cx, const Expr &E, Object *Into,
                            const APValue &V) {
  return resultOf(Cx, E, Into, [&](Object *Result) {
    if (Result)
      materialise(Cx, V, *Result);
  });
}

static Datum dispatch(Context &Cx, const Expr &E, Object *Into) {
  // In a default, that is the position of its use, which only Clang follows.
  if (isDefault(E) && asksPosition(&E)) {
    Expr::EvalResult Known;
    if (E.isPRValue() && E.EvaluateAsRValue(Known, Cx.AST) &&
        !Known.HasSideEffects)
      return constantResult(Cx, E, Into, Known.Val);
    return refusePlace(
        Cx, "a default that asks for its line, and is not a constant",
        "give the value yourself");
  }
  if (Into && isTable(*Into) && stringIn(E)) {
    initialiseTable(Cx, &E, *Into);
    return {};
  }
  if (const Expr *Inner = wrapped(E))
    return evaluate(Cx, *Inner, Into);
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return evaluateCast(Cx, *Cast, Into);
  if (const auto *Use = dyn_cast<DeclRefExpr>(&E))
    return variable(Cx, *Use->getDecl(), E);
  if (const auto *Call = dyn_cast<CallExpr>(&E))
    return evaluateCall(Cx, *Call, Into);
  if (const auto *Binary = dyn_cast<BinaryOperator>(&E))
    return evaluateBinary(Cx, *Binary, Into);
  if (const auto *Unary = dyn_cast<UnaryOperator>(&E))
    return evaluateUnary(Cx, *Unary);
  if (const auto *Member = dyn_cast<MemberExpr>(&E))
    return member(Cx, *Member);
  if (isa<CXXThisExpr>(E))
    return Cx.Top->This;
  if (const auto *Choice = dyn_cast<ConditionalOperator>(&E))
    return conditional(Cx, *Choice, Into);
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(&E))
    return subscript(Cx, *Subscript);
  if (const auto *Text = dyn_cast<StringLiteral>(&E);
      Text && Text->isOrdinary())
    return Cx.S.save({.Is = Place::Kind::Text, .Text = Text->getString()});
  if (isa<CXXNullPtrLiteralExpr>(E))
    return Cx.S.nothing();
  if (const Place *Bound = Cx.Top->Locals.lookup(&E))
    return Bound;
  if (isa<ArrayInitIndexExpr>(E))
    return load(Cx, Cx.Top->Locals.lookup(nullptr));

  if (const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(&E)) {
    Object &O = Cx.S.create(E.getType());
    initialise(Cx, O, *Temporary->getSubExpr());
    O.IsTemporary = !Temporary->getExtendingDecl();
    return &O.Self;
  }
  if (const auto *Constant = dyn_cast<ConstantExpr>(&E)) {
    const SaveAndRestore Manifestly(Cx.Constants.AreManifest, true);
    if (!Constant->hasAPValueResult() || E.isGLValue())
      return evaluate(Cx, *Constant->getSubExpr(), Into);
    return constantResult(Cx, E, Into, Constant->getAPValueResult());
  }

  const auto *List = dyn_cast<InitListExpr>(&E);
  if (isa<ImplicitValueInitExpr, CXXScalarValueInitExpr>(E) ||
      (List && !isObjectValue(E)))
    return resultOf(Cx, E, Into, [&](Object *Result) {
      if (Result)
        zeroObject(Cx, *Result);
    });
  if (List)
    initialiseParts(Cx, E, List->inits(), List->getArrayFiller(), *Into);
  else if (const auto *Parts = dyn_cast<CXXParenListInitExpr>(&E))
    initialiseParts(Cx, E, Parts->getInitExprs(), Parts->getArrayFiller(),
                    *Into);
  else if (const auto *Construct = dyn_cast<CXXConstructExpr>(&E))
    construct(Cx, *Construct, *Into);
  else if (const auto *Inherited = dyn_cast<CXXInheritedCtorInitExpr>(&E)) {
    Arguments Given = Cx.Top->Given;
    Given[0] = &Into->Self;
    invoke(Cx, {*Inherited->getConstructor(), Given, nullptr});
  } else if (const auto *Lambda = dyn_cast<LambdaExpr>(&E))
    initialiseClosure(Cx, *Lambda, *Into);
  else if (const auto *Copy = dyn_cast<ArrayInitLoopExpr>(&E))
    copyElements(Cx, *Copy, *Into);
  else if (const auto *Braces = dyn_cast<CXXStdInitializerListExpr>(&E))
    Cx.S.set(*Into, place(Cx, *Braces->getSubExpr()));
  else if (const auto *Bytes = dyn_cast<EmbedExpr>(&E);
           Bytes && Bytes->getDataElementCount() != 1)
    refuseAt(Cx, E, "an '#embed' of several bytes here",
             "put it in the braces of an array");
  else if (Value *Constant = foldConstant(Cx, E))
    return Constant;
  else
    refuse(Cx, E);
  return {};
}

static Datum dummy(Context &Cx, const Expr &E) {
  const std::optional<Scalar> Number = scalarOf(Cx.AST, E.getType());
  if (E.isPRValue() && Number)
    return Cx.B.placeholder(Type::scalar(*Number));
  Datum Both(Cx.B.index(0));
  Both.P = Cx.S.nothing();
  return Both;
}

Datum evaluate(Context &Cx, const Expr &E, Object *Into) {
  if (!Into && isObjectValue(E))
    Into = &Cx.S.create(E.getType());
  Datum Result;
  if (!Cx.B.Failed)
    runWithSufficientStackSpace([] {}, [&] { Result = dispatch(Cx, E, Into); });
  return Cx.B.Failed ? dummy(Cx, E) : Result;
}

} // namespace arx::reflection
