// Evaluates conversions, of which reading a variable is one.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

/// The number that a glvalue holds. It is read as early as C++ allows, so that
/// `c ? a(i) : b(i)` is a choice of values, not of places.
static Value *loadOperand(Context &Cx, const Expr &E) {
  const Expr *Bare = E.IgnoreParenNoopCasts(Cx.AST);
  if (!Bare->isGLValue() ||
      !Cx.AST.hasSameUnqualifiedType(Bare->getType(), E.getType()))
    Bare = &E;
  if (const auto *Choice = dyn_cast<ConditionalOperator>(Bare))
    return choose(
        Cx.S, number(Cx, *Choice->getCond()),
        [&] { return loadOperand(Cx, *Choice->getTrueExpr()); },
        [&] { return loadOperand(Cx, *Choice->getFalseExpr()); });
  if (Value *V = extremeValue(Cx, *Bare))
    return V;
  const Place *At = place(Cx, E);
  locate(Cx, E);
  Value *V = load(Cx, At);
  return Cx.B.Failed
             ? Cx.B.placeholder(Type::scalar(scalarType(Cx, E.getType())))
             : V;
}

Datum evaluateCast(Context &Cx, const CastExpr &E, Object *Into) {
  const Expr &From = *E.getSubExpr();
  switch (E.getCastKind()) {
  case CK_NoOp:
  case CK_ConstructorConversion:
  case CK_UserDefinedConversion:
  case CK_FunctionToPointerDecay:
  case CK_BuiltinFnToFnPtr:
    return evaluate(Cx, From, Into);
  case CK_ToVoid:
    discard(Cx, From);
    return {};
  case CK_NullToPointer:
    if (From.HasSideEffects(Cx.AST))
      discard(Cx, From);
    return Cx.S.nothing();
  case CK_LValueToRValue:
    if (E.getType()->isPointerType())
      return follow(Cx, place(Cx, From));
    if (!isObjectValue(E)) {
      scalarType(Cx, From.getType());
      return loadOperand(Cx, From);
    }
    copyObject(Cx, *Into, place(Cx, From));
    return {};
  case CK_IntegralCast:
  case CK_IntegralToBoolean:
  case CK_IntegralToFloating:
  case CK_FloatingToIntegral:
  case CK_FloatingToBoolean:
  case CK_FloatingCast: {
    // A constant may be of a wider type than we have, like `1.0L`.
    if (!scalarOf(Cx.AST, From.getType()))
      if (Value *Constant = foldConstant(Cx, E))
        return Constant;
    Value *V = number(Cx, From);
    locate(Cx, E);
    if (From.getType()->isFloatingType() || E.getType()->isFloatingType())
      noteFloatOptions(Cx, E, false);
    return Cx.B.convert(scalarType(Cx, E.getType()), V);
  }
  case CK_LValueToRValueBitCast:
    if (!canBitcast(Cx.AST, From.getType(), E.getType()))
      break;
    return Cx.B.bitcast(scalarType(Cx, E.getType()), loadOperand(Cx, From));
  case CK_DerivedToBase:
  case CK_UncheckedDerivedToBase: {
    const Place *At = place(Cx, From);
    QualType T = From.getType();
    T = T->isPointerType() ? T->getPointeeType() : T;
    for (const CXXBaseSpecifier *Base : E.path()) {
      At = part(Cx, At,
                positionOfBase(*T->getAsCXXRecordDecl(), Base->getType()));
      T = Base->getType();
    }
    return At;
  }
  case CK_BaseToDerived:
    return mapChoice(Cx, place(Cx, From), [&](const Place &Base) {
      const Object *O = Base.Of;
      for (unsigned Steps = E.path_size(); O && Steps > 0; --Steps)
        O = O->Parent;
      const QualType To =
          E.isGLValue() ? E.getType() : E.getType()->getPointeeType();
      if (O && Cx.AST.hasSameUnqualifiedType(O->Ty, To))
        return &O->Self;
      refuse(Cx, E);
      return Cx.S.nothing();
    });
  case CK_PointerToBoolean:
    return onChoice(Cx, place(Cx, From), [&](const Place &To) {
      if (To.Callee && To.Callee->isWeak())
        refuse(Cx,
               "a test of '" + displayName(*To.Callee) +
                   "', which is weak, so the linker may leave it null",
               "pass the answer in");
      return Cx.B.boolean(To.Is != Place::Kind::Nothing);
    });
  case CK_ArrayToPointerDecay:
    // A text may be passed around, as long as it is not read.
    if (From.getType()->getPointeeOrArrayElementType()->isCharType())
      return Cx.S.save(
          {.Is = Place::Kind::Text, .Text = place(Cx, From)->Text});
    [[fallthrough]];
  case CK_BitCast:
  case CK_IntegralToPointer:
  case CK_PointerToIntegral:
    locate(Cx, E);
    refusePointer(Cx);
    return {};
  default:
    break;
  }
  refuse(Cx, E);
  return {};
}

} // namespace arx::reflection
