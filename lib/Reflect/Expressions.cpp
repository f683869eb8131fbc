// Evaluates expressions: the dispatch, names, conversions and conditionals.

#include "Reflect/Evaluator.h"
#include "clang/Basic/Stack.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace arx::reflection {

/// Whether a prvalue of this type initialises an object, and is no Datum.
static bool isObjectValue(const Expr &E) {
  return E.isPRValue() &&
         (E.getType()->isRecordType() || E.getType()->isArrayType());
}

Datum Evaluator::evaluate(const Expr &E, Object *Into) {
  if (!Into && isObjectValue(E))
    Into = &S.create(E.getType());
  Datum Result;
  if (!B.Failed)
    runWithSufficientStackSpace([] {}, [&] { Result = dispatch(E, Into); });
  return B.Failed ? dummy(E) : Result;
}

void Evaluator::initialise(Object &O, const Expr &E) {
  if (isTable(O) && stringIn(E))
    return initialiseTable(&E, O);
  const Datum D = evaluate(E, &O);
  if (!isObjectValue(E) && !B.Failed)
    S.set(O, D);
}

void Evaluator::discard(const Expr &E) { evaluate(E, nullptr); }

/// The result of `E`, which `Produce` leaves in an object; or in none, if `E`
/// is void.
Datum Evaluator::resultOf(const Expr &E, Object *Into,
                          llvm::function_ref<void(Object *)> Produce) {
  if (isObjectValue(E) || E.getType()->isVoidType()) {
    Produce(isObjectValue(E) ? Into : nullptr);
    return {};
  }
  Object &Result = S.create(
      E.isGLValue() ? AST.getLValueReferenceType(E.getType()) : E.getType());
  Produce(&Result);
  if (Result.Kind == Form::Pointer)
    return follow(&Result.Self);
  return load(&Result.Self);
}

/// The number that a glvalue holds. It is read as early as C++ allows, so that
/// `c ? a(i) : b(i)` is a choice of values, not of places.
Value *Evaluator::loadOperand(const Expr &E) {
  const Expr *Bare = E.IgnoreParenNoopCasts(AST);
  if (!Bare->isGLValue() ||
      !AST.hasSameUnqualifiedType(Bare->getType(), E.getType()))
    Bare = &E;
  if (const auto *Choice = dyn_cast<ConditionalOperator>(Bare))
    return S.choose(
        number(*Choice->getCond()),
        [&] { return loadOperand(*Choice->getTrueExpr()); },
        [&] { return loadOperand(*Choice->getFalseExpr()); });
  if (Value *V = extremeValue(*Bare))
    return V;
  const Place *At = place(E);
  locate(E);
  Value *V = load(At);
  return B.Failed ? B.placeholder(Type::scalar(scalarType(E.getType()))) : V;
}

Datum Evaluator::conditional(const ConditionalOperator &E, Object *Into) {
  // This is how `assert` tests its condition.
  if (const auto *Otherwise = dyn_cast<CallExpr>(E.getFalseExpr());
      Otherwise && Otherwise->getDirectCallee() &&
      identifierOf(*Otherwise->getDirectCallee()) == "__assert_fail") {
    claimEach(*E.getCond(), [&](Value *Holds) {
      locate(E.getBeginLoc());
      B.claim({Mode::Check, Tag::Contract, "an assertion"}, Holds, "true");
    });
    return evaluate(*E.getTrueExpr(), Into);
  }
  return resultOf(E, Into, [&](Object *Result) {
    const auto Arm = [&](const Expr &Taken) {
      if (Result && !Taken.getType()->isVoidType())
        initialise(*Result, Taken);
      else
        discard(Taken);
    };
    Value *Condition = number(*E.getCond());
    locate(E);
    S.branch(
        Condition, [&] { Arm(*E.getTrueExpr()); },
        [&] { Arm(*E.getFalseExpr()); });
  });
}

Datum Evaluator::variable(const ValueDecl &D, const Expr &Use) {
  if (const Place *Local = Top->Locals.lookup(&D))
    return Local;
  if (const auto *Function = dyn_cast<FunctionDecl>(&D))
    return pointerTo(*Function);
  locate(Use);
  if (Use.isGLValue())
    return global(D);
  if (const std::optional<Datum> Constant = fold(Use))
    return *Constant;
  refuse(Use);
  return {};
}

Datum Evaluator::member(const MemberExpr &E) {
  const auto *Field = dyn_cast<FieldDecl>(E.getMemberDecl());
  if (!Field) {
    discard(*E.getBase());
    return variable(*E.getMemberDecl(), E);
  }
  const Place *Member = field(place(*E.getBase()), *Field);
  return Field->getType()->isReferenceType() ? follow(Member) : Member;
}

Datum Evaluator::subscript(const ArraySubscriptExpr &E) {
  const auto *Decay = dyn_cast<ImplicitCastExpr>(E.getBase()->IgnoreParens());
  if (!Decay || Decay->getCastKind() != CK_ArrayToPointerDecay) {
    locate(E);
    refuse("a subscript of a pointer, whose bounds are not known",
           "index a View or a Ref instead");
    return {};
  }
  const Expr &Array = *Decay->getSubExpr();
  const Place *Table = nullptr;
  Value *K = nullptr;
  for (const Expr *Operand : {E.getLHS(), E.getRHS()}) {
    if (Operand == E.getIdx()) {
      K = B.cast(Scalar::I64, number(*Operand));
    } else if (stringIn(Array)) {
      Object &Characters = S.create(Array.getType());
      initialise(Characters, Array);
      Table = &Characters.Self;
    } else {
      Table = place(Array);
    }
  }
  locate(E);
  return elementAt(Table, Array.getType(), K,
                   Top->IsLibrary ? Indexed : spell(Array));
}

Datum Evaluator::cast(const CastExpr &E, Object *Into) {
  const Expr &From = *E.getSubExpr();
  switch (E.getCastKind()) {
  case CK_NoOp:
  case CK_ConstructorConversion:
  case CK_UserDefinedConversion:
  case CK_FunctionToPointerDecay:
  case CK_BuiltinFnToFnPtr:
    return evaluate(From, Into);
  case CK_ToVoid:
    discard(From);
    return {};
  case CK_NullToPointer:
    return S.nothing();
  case CK_LValueToRValue:
    if (E.getType()->isPointerType())
      return follow(place(From));
    if (!isObjectValue(E)) {
      scalarType(From.getType());
      return loadOperand(From);
    }
    copy(*Into, place(From));
    return {};
  case CK_IntegralCast:
  case CK_IntegralToBoolean:
  case CK_IntegralToFloating:
  case CK_FloatingToIntegral:
  case CK_FloatingToBoolean:
  case CK_FloatingCast: {
    // A constant may be of a wider type than we have, like `1.0L`.
    if (!scalarOf(AST, From.getType()))
      if (const std::optional<Datum> Constant = fold(E))
        return *Constant;
    Value *V = number(From);
    locate(E);
    if (From.getType()->isFloatingType() || E.getType()->isFloatingType())
      noteFloatOptions(E, false);
    return B.convert(scalarType(E.getType()), V);
  }
  case CK_LValueToRValueBitCast:
    if (!canBitcast(AST, From.getType(), E.getType()))
      break;
    return B.bitcast(scalarType(E.getType()), loadOperand(From));
  case CK_DerivedToBase:
  case CK_UncheckedDerivedToBase: {
    const Place *At = place(From);
    QualType T = From.getType();
    T = T->isPointerType() ? T->getPointeeType() : T;
    for (const CXXBaseSpecifier *Base : E.path()) {
      At = part(At, positionOfBase(*T->getAsCXXRecordDecl(), Base->getType()));
      T = Base->getType();
    }
    return At;
  }
  case CK_BaseToDerived:
    return mapChoice(place(From), [&](const Place &Base) {
      const Object *O = Base.Of;
      for (unsigned Steps = E.path_size(); O && Steps > 0; --Steps)
        O = O->Parent;
      const QualType To =
          E.isGLValue() ? E.getType() : E.getType()->getPointeeType();
      if (O && AST.hasSameUnqualifiedType(O->Ty, To))
        return &O->Self;
      refuse(E);
      return S.nothing();
    });
  case CK_PointerToBoolean:
    return onChoice(place(From), [&](const Place &To) {
      if (To.Callee && To.Callee->isWeak())
        refuse("a test of '" + displayName(*To.Callee) +
                   "', which is weak, so the linker may leave it null",
               "pass the answer in");
      return B.boolean(To.Is != Place::Kind::Nothing);
    });
  case CK_ArrayToPointerDecay:
    // A text may be passed around, as long as it is not read.
    if (From.getType()->getPointeeOrArrayElementType()->isCharType())
      return S.save({.Is = Place::Kind::Text, .Text = place(From)->Text});
    [[fallthrough]];
  case CK_BitCast:
  case CK_IntegralToPointer:
  case CK_PointerToIntegral:
    locate(E);
    refusePointer();
    return {};
  default:
    break;
  }
  refuse(E);
  return {};
}

/// The expression that `E` merely wraps, if any.
static const Expr *wrapped(const Expr &E) {
  if (const auto *Paren = dyn_cast<ParenExpr>(&E))
    return Paren->getSubExpr();
  if (const auto *Cleanups = dyn_cast<ExprWithCleanups>(&E))
    return Cleanups->getSubExpr();
  if (const auto *Bound = dyn_cast<CXXBindTemporaryExpr>(&E))
    return Bound->getSubExpr();
  if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(&E))
    return Default->getExpr();
  if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(&E))
    return Default->getExpr();
  if (const auto *Given = dyn_cast<SubstNonTypeTemplateParmExpr>(&E))
    return Given->getReplacement();
  if (const auto *Rewritten = dyn_cast<CXXRewrittenBinaryOperator>(&E))
    return Rewritten->getSemanticForm();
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
                       : llvm::any_of(S->children(), asksPosition);
}

Datum Evaluator::dispatch(const Expr &E, Object *Into) {
  // In a default, that is the position of its use, which only Clang follows.
  if (isDefault(E) && asksPosition(&E)) {
    Expr::EvalResult Known;
    if (E.isPRValue() && E.EvaluateAsRValue(Known, AST) &&
        !Known.HasSideEffects)
      return resultOf(E, Into,
                      [&](Object *Result) { materialise(Known.Val, *Result); });
    refuse("a default that asks for its line, and is not a constant",
           "give the value yourself");
    return {};
  }
  if (const Expr *Inner = wrapped(E))
    return evaluate(*Inner, Into);
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return cast(*Cast, Into);
  if (const auto *Use = dyn_cast<DeclRefExpr>(&E))
    return variable(*Use->getDecl(), E);
  if (const auto *Call = dyn_cast<CallExpr>(&E))
    return call(*Call, Into);
  if (const auto *Binary = dyn_cast<BinaryOperator>(&E))
    return binary(*Binary, Into);
  if (const auto *Unary = dyn_cast<UnaryOperator>(&E))
    return unary(*Unary);
  if (const auto *Member = dyn_cast<MemberExpr>(&E))
    return member(*Member);
  if (isa<CXXThisExpr>(E))
    return Top->This;
  if (const auto *Choice = dyn_cast<ConditionalOperator>(&E))
    return conditional(*Choice, Into);
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(&E))
    return subscript(*Subscript);
  if (const auto *Text = dyn_cast<StringLiteral>(&E);
      Text && Text->isOrdinary())
    return S.save({.Is = Place::Kind::Text, .Text = Text->getString()});
  if (isa<CXXNullPtrLiteralExpr>(E))
    return S.nothing();
  if (const Place *Bound = Top->Locals.lookup(&E))
    return Bound;
  if (isa<ArrayInitIndexExpr>(E))
    return load(Top->Locals.lookup(nullptr));

  if (const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(&E)) {
    Object &O = S.create(E.getType());
    initialise(O, *Temporary->getSubExpr());
    return &O.Self;
  }
  if (const auto *Constant = dyn_cast<ConstantExpr>(&E)) {
    const llvm::SaveAndRestore Manifestly(InConstant, true);
    if (!Constant->hasAPValueResult() || E.isGLValue())
      return evaluate(*Constant->getSubExpr(), Into);
    return resultOf(E, Into, [&](Object *Result) {
      if (Result)
        materialise(Constant->getAPValueResult(), *Result);
    });
  }

  const auto *List = dyn_cast<InitListExpr>(&E);
  if (isa<ImplicitValueInitExpr, CXXScalarValueInitExpr>(E) ||
      (List && !isObjectValue(E)))
    return resultOf(E, Into, [&](Object *Result) {
      if (Result)
        zero(*Result);
    });
  if (List)
    initialiseParts(E, List->inits(), List->getArrayFiller(), *Into);
  else if (const auto *Parts = dyn_cast<CXXParenListInitExpr>(&E))
    initialiseParts(E, Parts->getInitExprs(), Parts->getArrayFiller(), *Into);
  else if (const auto *Construct = dyn_cast<CXXConstructExpr>(&E))
    construct(*Construct, *Into);
  else if (const auto *Inherited = dyn_cast<CXXInheritedCtorInitExpr>(&E)) {
    Arguments Given = Top->Given;
    Given[0] = &Into->Self;
    invoke({*Inherited->getConstructor(), Given, nullptr});
  } else if (const auto *Lambda = dyn_cast<LambdaExpr>(&E))
    closure(*Lambda, *Into);
  else if (const auto *Copy = dyn_cast<ArrayInitLoopExpr>(&E))
    copyElements(*Copy, *Into);
  else if (const auto *Braces = dyn_cast<CXXStdInitializerListExpr>(&E))
    S.set(*Into, place(*Braces->getSubExpr()));
  else if (const std::optional<Datum> Constant = fold(E))
    return *Constant;
  else
    refuse(E);
  return {};
}

} // namespace arx::reflection
