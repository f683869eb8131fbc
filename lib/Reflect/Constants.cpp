// Brings in what Clang's constant evaluator has computed.

#include "Reflect/Evaluator.h"
#include "Reflect/Linkage.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace arx::reflection {

Value *Evaluator::constantNumber(Scalar S, const APValue &V) {
  if (V.isFloat())
    return P.M.constant(S, V.getFloat().bitcastToAPInt().getZExtValue());
  if (!V.isInt())
    return B.integer(S, 0);
  return B.integer(S, V.getInt().extOrTrunc(64).getSExtValue());
}

/// The value of a number that does not depend on the function's inputs.
std::optional<Datum> Evaluator::fold(const Expr &E) {
  const std::optional<Scalar> Number = scalarOf(AST, E.getType());
  Expr::EvalResult Result;
  SmallVector<PartialDiagnosticAt, 0> Doubts;
  Result.Diag = &Doubts;
  if (!E.isPRValue() || !Number ||
      !E.EvaluateAsRValue(Result, AST, InConstant) || Result.HasSideEffects ||
      Result.HasUndefinedBehavior || !Doubts.empty() ||
      !(Result.Val.isInt() || Result.Val.isFloat()))
    return std::nullopt;
  return constantNumber(*Number, Result.Val);
}

static const APValue &elementOf(const APValue &Array, uint64_t K) {
  return K < Array.getArrayInitializedElts() ? Array.getArrayInitializedElt(K)
                                             : Array.getArrayFiller();
}

void Evaluator::listConstants(const APValue &V, QualType T, Values &Out) {
  const ConstantArrayType *Array = AST.getAsConstantArrayType(T);
  if (!Array)
    return Out.push_back(constantNumber(scalarType(T), V));
  for (uint64_t K = 0; K < Array->getZExtSize(); ++K)
    listConstants(V.isArray() ? elementOf(V, K) : V, Array->getElementType(),
                  Out);
}

/// A large table that is only read is made once, however often it is named.
Value *Evaluator::constantTable(const APValue &V, const Object &Into) {
  constexpr size_t LargestRemade = 64;
  const Object *Whole = &Into;
  while (Whole->Parent)
    Whole = Whole->Parent;
  if (Value *Made = Whole->Copies ? Tables.lookup(&V) : nullptr)
    return Made;
  Values Elements;
  listConstants(V, Into.Ty, Elements);
  if (!Whole->Copies || Elements.size() <= LargestRemade)
    return table(Into.Ty, Elements);
  B.reopen(Defining->Target->Body);
  Value *Made = table(Into.Ty, Elements);
  B.close({});
  return Tables[&V] = Made;
}

void Evaluator::materialise(const APValue &V, Object &Into) {
  if (B.Failed || !V.hasValue())
    return;
  if (Into.Kind == Form::Number) {
    S.set(Into, constantNumber(scalarType(Into.Ty), V));
  } else if (Into.Kind == Form::Vec) {
    // `Vec::parts` has the length first, unless its type gives it.
    const APValue &Parts = V.getStructField(0);
    int64_t Length = vecLengthOf(Into.Ty).value_or(0);
    if (Length == AnyRank)
      Length = Parts.getStructField(0).getInt().getExtValue();
    const APValue &All = Parts.getStructField(Parts.getStructNumFields() - 1);
    Values Components;
    for (int64_t K = 0; K < Length; ++K)
      Components.push_back(constantNumber(Scalar::I64, elementOf(All, K)));
    S.set(Into, B.vecMake(Components));
  } else if (Into.Kind == Form::Owned && V.isArray()) {
    S.set(Into, constantTable(V, Into));
  } else if (Into.Kind == Form::Record && V.isArray()) {
    for (const auto [K, Part] : llvm::enumerate(Into.Parts))
      materialise(elementOf(V, K), *Part);
  } else if (Into.Kind == Form::Record) {
    const unsigned Bases = V.getStructNumBases();
    for (unsigned K = 0; K < Bases + V.getStructNumFields(); ++K)
      materialise(K < Bases ? V.getStructBase(K) : V.getStructField(K - Bases),
                  *Into.Parts[K]);
  } else if (V.isLValue() && V.isNullPointer()) {
    S.set(Into, S.nothing());
  } else {
    const auto *To = V.isLValue()
                         ? V.getLValueBase().dyn_cast<const ValueDecl *>()
                         : nullptr;
    const auto *Text = V.isLValue()
                           ? dyn_cast_or_null<StringLiteral>(
                                 V.getLValueBase().dyn_cast<const Expr *>())
                           : nullptr;
    if (const auto *Function = dyn_cast_or_null<FunctionDecl>(To))
      S.set(Into, pointerTo(*Function));
    else if (Text && Text->isOrdinary())
      S.set(Into, place(*Text));
    else
      refuse("a constant that holds a pointer", "pass the data as a View");
  }
}

/// Gives a local the value that C++ computes for it when compiling.
void Evaluator::initialiseConstant(Object &O, const VarDecl &D) {
  bool Refers = false;
  forEachLeaf(O, [&](Object &Leaf) { Refers |= Leaf.Kind == Form::Pointer; });
  if (const APValue *Constant = Refers ? nullptr : D.evaluateValue())
    return materialise(*Constant, O);
  const llvm::SaveAndRestore Manifestly(InConstant, true);
  initialise(O, *D.getInit());
}

/// A variable that is not local to any call being evaluated.
const Place *Evaluator::global(const ValueDecl &D) {
  const QualType T = D.getType();
  const std::string Name = "'" + D.getNameAsString() + "'";
  const CXXRecordDecl *Class = AST.getBaseElementType(T)->getAsCXXRecordDecl();
  const APValue Stateless;
  const APValue *Constant = nullptr;
  if (const auto *Argument = dyn_cast<TemplateParamObjectDecl>(&D)) {
    Constant = &Argument->getValue();
  } else if (Class && Class->hasDefinition() && Class->isEmpty()) {
    Constant = &Stateless;
  } else if (!T.isConstant(AST) || (Class && Class->hasMutableFields())) {
    refuse("a use of the variable " + Name + ", which may change between calls",
           "make it constexpr, or pass it as a parameter");
    return S.nothing();
  } else if (const auto *Variable = dyn_cast<VarDecl>(&D)) {
    const VarDecl *Definition = nullptr;
    const Expr *Initial = Variable->getAnyInitializer(Definition);
    if (const auto Later =
            Initial ? whyReplaceable(*Definition) : std::nullopt) {
      refuse("a use of " + Name + ", which " + Later->Reason, Later->WayOut);
      return S.nothing();
    }
    if (Initial && !Initial->isValueDependent() &&
        !isa<ParmVarDecl>(Definition))
      Constant = Definition->evaluateValue();
  }
  if (!Constant) {
    refuse("a use of " + Name + ", whose value is not known when compiling",
           "make it constexpr, or pass it as a parameter");
    return S.nothing();
  }
  Object &O = S.create(T);
  O.Copies = D.getCanonicalDecl();
  forEachLeaf(O, [&](Object &Leaf) {
    Leaf.Name = isLibrary(D) ? StringRef() : identifierOf(D);
  });
  materialise(*Constant, O);
  return &O.Self;
}

} // namespace arx::reflection
