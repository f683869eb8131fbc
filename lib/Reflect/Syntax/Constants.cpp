// Brings in what Clang's constant evaluator has computed.

#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

static Value *constantNumber(Context &Cx, Scalar To, const APValue &V) {
  if (V.isFloat())
    return Cx.P.M.constant(To, V.getFloat().bitcastToAPInt().getZExtValue());
  if (V.isLValue() || V.isAddrLabelDiff())
    refuse(Cx, "a constant that holds an address", "pass it as a parameter");
  if (!V.isInt())
    return Cx.B.integer(To, 0);
  return Cx.B.integer(To, V.getInt().extOrTrunc(64).getSExtValue());
}

Value *foldConstant(Context &Cx, const Expr &E) {
  const std::optional<Scalar> Number = scalarOf(Cx.AST, E.getType());
  Expr::EvalResult Result;
  SmallVector<PartialDiagnosticAt, 0> Doubts;
  Result.Diag = &Doubts;
  if (!E.isPRValue() || !Number ||
      !E.EvaluateAsRValue(Result, Cx.AST, Cx.Constants.AreManifest) ||
      Result.HasSideEffects || Result.HasUndefinedBehavior || !Doubts.empty() ||
      !(Result.Val.isInt() || Result.Val.isFloat()))
    return nullptr;
  return constantNumber(Cx, *Number, Result.Val);
}

static const APValue &elementOf(const APValue &Array, uint64_t K) {
  return K < Array.getArrayInitializedElts() ? Array.getArrayInitializedElt(K)
                                             : Array.getArrayFiller();
}

static void listConstants(Context &Cx, const APValue &V, QualType T,
                          Values &Out) {
  const ConstantArrayType *Array = Cx.AST.getAsConstantArrayType(T);
  if (!Array)
    return Out.push_back(constantNumber(Cx, scalarType(Cx, T), V));
  for (uint64_t K = 0; K < Array->getZExtSize(); ++K)
    listConstants(Cx, V.isArray() ? elementOf(V, K) : V,
                  Array->getElementType(), Out);
}

/// A large table that is only read is made once, however often it is named.
static Value *constantTable(Context &Cx, const APValue &V, Object &Into) {
  constexpr size_t LargestRemade = 64;
  const bool IsNamed = Into.outermost().Copies;
  if (Value *Made = IsNamed ? Cx.Constants.Tables.lookup(&V) : nullptr)
    return Made;
  Values Elements;
  listConstants(Cx, V, Into.Ty, Elements);
  if (!IsNamed || Elements.size() <= LargestRemade)
    return makeTable(Cx, Into.Ty, Elements);
  Cx.B.reopen(Cx.Defining->Target->Body);
  Value *Made = makeTable(Cx, Into.Ty, Elements);
  Cx.B.close({});
  return Cx.Constants.Tables[&V] = Made;
}

void materialise(Context &Cx, const APValue &V, Object &Into) {
  State &S = Cx.S;
  if (Cx.B.Failed || !V.hasValue())
    return;
  if (Into.Kind == Form::Number) {
    S.set(Into, constantNumber(Cx, scalarType(Cx, Into.Ty), V));
  } else if (Into.Kind == Form::Vec) {
    // `Vec::parts` has the length first, unless its type gives it.
    const APValue &Parts = V.getStructField(0);
    int64_t Length = vecLengthOf(Into.Ty);
    if (Length == AnyRank)
      Length = Parts.getStructField(0).getInt().getExtValue();
    const APValue &All = Parts.getStructField(Parts.getStructNumFields() - 1);
    Values Components;
    for (int64_t K = 0; K < Length; ++K)
      Components.push_back(constantNumber(Cx, Scalar::I64, elementOf(All, K)));
    S.set(Into, Cx.B.vecMake(Components));
  } else if (Into.Kind == Form::Owned && V.isArray()) {
    S.set(Into, constantTable(Cx, V, Into));
  } else if (Into.Kind == Form::Record && V.isArray()) {
    for (const auto [K, Part] : enumerate(Into.Parts))
      materialise(Cx, elementOf(V, K), *Part);
  } else if (Into.Kind == Form::Record) {
    const unsigned Bases = V.getStructNumBases();
    for (unsigned K = 0; K < Bases + V.getStructNumFields(); ++K)
      materialise(Cx,
                  K < Bases ? V.getStructBase(K) : V.getStructField(K - Bases),
                  *Into.Parts[K]);
  } else if (V.isLValue() && V.isNullPointer()) {
    S.set(Into, S.nothing());
  } else {
    const auto Base = V.isLValue() ? V.getLValueBase() : APValue::LValueBase();
    const auto *To = Base.dyn_cast<const ValueDecl *>();
    const auto *Text =
        dyn_cast_or_null<StringLiteral>(Base.dyn_cast<const Expr *>());
    if (const auto *Function = dyn_cast_or_null<FunctionDecl>(To))
      S.set(Into, pointerTo(Cx, *Function));
    else if (Text && Text->isOrdinary())
      S.set(Into, place(Cx, *Text));
    else
      refuse(Cx, "a constant that holds a pointer", "pass the data as a View");
  }
}

void initialiseConstant(Context &Cx, Object &O, const VarDecl &D) {
  bool Refers = false;
  forEachLeaf(O, [&](Object &Leaf) { Refers |= Leaf.Kind == Form::Pointer; });
  if (const APValue *Constant = Refers ? nullptr : D.evaluateValue())
    return materialise(Cx, *Constant, O);
  const SaveAndRestore Manifestly(Cx.Constants.AreManifest, true);
  initialise(Cx, O, *D.getInit());
}

/// The variable for which a constexpr reference is another name, if any.
static const VarDecl *aliasedBy(const ValueDecl &D) {
  const auto *Alias = dyn_cast<VarDecl>(&D);
  if (!Alias || !Alias->isConstexpr() || !D.getType()->isReferenceType() ||
      !Alias->getAnyInitializer())
    return nullptr;
  const auto *Use =
      dyn_cast<DeclRefExpr>(Alias->getAnyInitializer()->IgnoreParens());
  return Use ? dyn_cast<VarDecl>(Use->getDecl()) : nullptr;
}

const Place *globalVariable(Context &Cx, const ValueDecl &D) {
  if (const VarDecl *Target = aliasedBy(D))
    return globalVariable(Cx, *Target);
  const QualType T = D.getType();
  const std::string Name = "'" + D.getNameAsString() + "'";
  const CXXRecordDecl *Class =
      Cx.AST.getBaseElementType(T)->getAsCXXRecordDecl();
  const APValue Stateless;
  const APValue *Constant = nullptr;
  if (const auto *Argument = dyn_cast<TemplateParamObjectDecl>(&D)) {
    Constant = &Argument->getValue();
  } else if (Class && Class->hasDefinition() && Class->isEmpty()) {
    Constant = &Stateless;
  } else if (!T.isConstant(Cx.AST) || (Class && Class->hasMutableFields())) {
    return refusePlace(Cx,
                       "a use of the variable " + Name +
                           ", which may change between calls",
                       "make it constexpr, or pass it as a parameter");
  } else if (const auto *Variable = dyn_cast<VarDecl>(&D)) {
    const VarDecl *Definition = nullptr;
    const Expr *Initial = Variable->getAnyInitializer(Definition);
    if (const auto Later = Initial ? whyReplaceable(*Definition) : std::nullopt)
      return refusePlace(Cx, "a use of " + Name + ", which " + Later->Reason,
                         Later->WayOut);
    if (Initial && !Initial->isValueDependent() &&
        !isa<ParmVarDecl>(Definition))
      Constant = Definition->evaluateValue();
  }
  if (!Constant)
    return refusePlace(
        Cx, "a use of " + Name + ", whose value is not known when compiling",
        "make it constexpr, or pass it as a parameter");
  Object &O = Cx.S.create(T);
  O.Copies = D.getCanonicalDecl();
  forEachLeaf(O, [&](Object &Leaf) {
    Leaf.Name = isLibrary(D) ? StringRef() : identifierOf(D);
  });
  materialise(Cx, *Constant, O);
  return &O.Self;
}

} // namespace arx::reflection
