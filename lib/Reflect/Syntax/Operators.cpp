// Evaluates the built-in operators.

#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

Datum evaluateUnary(Context &Cx, const UnaryOperator &E) {
  Emitter &B = Cx.B;
  const Expr &Operand = *E.getSubExpr();
  if (E.getType()->isFloatingType() &&
      (E.isIncrementDecrementOp() || E.getOpcode() == UO_Minus))
    noteFloatOptions(Cx, E, E.isIncrementDecrementOp());
  if (is_contained({UO_Plus, UO_Deref, UO_AddrOf}, E.getOpcode()))
    return evaluate(Cx, Operand, nullptr);
  if (is_contained({UO_Minus, UO_Not, UO_LNot}, E.getOpcode())) {
    Value *V = number(Cx, Operand);
    locate(Cx, E);
    scalarType(Cx, E.getType());
    const auto Apply = [&] {
      return B.unary(E.getOpcode() == UO_Minus ? OpKind::Neg : OpKind::Not, V);
    };
    if (B.Failed)
      return {};
    return Cx.Rules ? Cx.Rules->onOperator(E, V, Apply) : Apply();
  }
  if (!E.isIncrementDecrementOp()) {
    refuse(Cx, E);
    return {};
  }

  const Place *At = place(Cx, Operand);
  locate(Cx, E);
  const Scalar Own = scalarType(Cx, Operand.getType());
  Value *Old = load(Cx, At);
  if (B.Failed)
    return {};
  const Scalar Promoted = byteWidth(Own) < 4 ? Scalar::I32 : Own;
  store(Cx, At,
        B.cast(Own, B.binary(E.isIncrementOp() ? OpKind::Add : OpKind::Sub,
                             B.cast(Promoted, Old), B.integer(Promoted, 1))));
  return E.isPostfix() ? Datum(Old) : Datum(At);
}

namespace {

/// An operand of `+` or `-` that is spelt as a product, or as the negation of
/// one. These are the products that Clang contracts within an expression.
struct SpeltProduct {
  const BinaryOperator *Times = nullptr;
  bool IsNegated = false;
};

} // namespace

static SpeltProduct productIn(const ASTContext &AST, const Expr &Operand) {
  const Expr *Bare = Operand.IgnoreParenNoopCasts(AST);
  if (const auto *Sign = dyn_cast<UnaryOperator>(Bare);
      Sign && (Sign->getOpcode() == UO_Minus || Sign->getOpcode() == UO_Plus)) {
    SpeltProduct Inner = productIn(AST, *Sign->getSubExpr());
    Inner.IsNegated ^= Sign->getOpcode() == UO_Minus;
    return Inner;
  }
  const auto *Times = dyn_cast<BinaryOperator>(Bare);
  return Times && Times->getOpcode() == BO_Mul && !Times->isEvaluatable(AST)
             ? SpeltProduct{Times}
             : SpeltProduct{};
}

/// The sum or difference `E` as one operation with its first product; or null.
/// A product that was folded away, like `1 * x`, leaves nothing to fuse.
static Value *contracted(Context &Cx, const BinaryOperator &E, bool Subtracts,
                         Value *Left, Value *Right) {
  const auto Negated = [&](Value *V, bool Negates) {
    return Negates ? Cx.B.unary(OpKind::Neg, V) : V;
  };
  const SpeltProduct First = productIn(Cx.AST, *E.getLHS());
  const SpeltProduct Spelt =
      First.Times ? First : productIn(Cx.AST, *E.getRHS());
  const Op *Product = Cx.Floats.Products.lookup(Spelt.Times);
  if (!Product)
    return nullptr;
  Value *Factor =
      Negated(Product->lhs(), Spelt.IsNegated != (Subtracts && !First.Times));
  return Cx.B.mulAdd(Factor, Product->rhs(),
                     First.Times ? Negated(Right, Subtracts) : Left);
}

static OpKind operationOf(BinaryOperatorKind Operator) {
  static constexpr std::pair<BinaryOperatorKind, OpKind> Table[] = {
      {BO_Add, OpKind::Add}, {BO_Sub, OpKind::Sub}, {BO_Mul, OpKind::Mul},
      {BO_Div, OpKind::Div}, {BO_Rem, OpKind::Rem}, {BO_Shl, OpKind::Shl},
      {BO_Shr, OpKind::Shr}, {BO_And, OpKind::And}, {BO_Or, OpKind::Or},
      {BO_Xor, OpKind::Xor}, {BO_EQ, OpKind::Eq},   {BO_NE, OpKind::Ne},
      {BO_LT, OpKind::Lt},   {BO_GT, OpKind::Lt},   {BO_LE, OpKind::Le},
      {BO_GE, OpKind::Le}};
  return find_if(Table, [&](auto Row) { return Row.first == Operator; })
      ->second;
}

static Value *arithmetic(Context &Cx, const BinaryOperator &E, Value *Left,
                         Value *Right) {
  locate(Cx, E);
  const BinaryOperatorKind Operator =
      E.isCompoundAssignmentOp()
          ? BinaryOperator::getOpForCompoundAssignment(E.getOpcode())
          : E.getOpcode();
  const bool OnFloats = isFloat(Left->Ty.Element);
  if (OnFloats)
    noteFloatOptions(Cx, E, !E.isComparisonOp());
  const auto Apply = [&] {
    if (OnFloats && BinaryOperator::isAdditiveOp(Operator) &&
        Cx.Defining->Target->Kind != Function::Role::Rule &&
        E.getFPFeaturesInEffect(Cx.AST.getLangOpts())
            .allowFPContractWithinStatement())
      if (Value *Fused = contracted(Cx, E, Operator == BO_Sub, Left, Right))
        return Fused;
    const bool Swaps = Operator == BO_GT || Operator == BO_GE;
    return Cx.B.arithmetic(operationOf(Operator), Swaps ? Right : Left,
                           Swaps ? Left : Right);
  };
  Value *Result =
      Cx.Rules ? Cx.Rules->onOperator(E, {Left, Right}, Apply) : Apply();
  if (OnFloats && Operator == BO_Mul) {
    const Op *Made = Result->definedBy(OpKind::Mul);
    Cx.Floats.Products[&E] =
        Made && is_contained(Made->eitherOrder(), std::pair(Left, Right))
            ? Made
            : nullptr;
  }
  return Result;
}

static Datum assignment(Context &Cx, const BinaryOperator &E) {
  if (E.getType()->isPointerType() && !isFunctionVariable(E.getType()))
    return refuseAt(Cx, E, "an assignment to a pointer",
                    "keep an index instead");
  Datum Right = evaluate(Cx, *E.getRHS(), nullptr);
  const Place *At = place(Cx, *E.getLHS());
  locate(Cx, E);
  if (Cx.B.Failed)
    return {};
  if (Right.P) {
    onEachChoice(Cx, At, [&](const Place &To) { assign(Cx, *To.Of, Right); });
    return At;
  }
  if (const auto *Compound = dyn_cast<CompoundAssignOperator>(&E)) {
    const Scalar Own = scalarType(Cx, E.getType());
    const Scalar Common = scalarType(Cx, Compound->getComputationLHSType());
    Value *Old = load(Cx, At);
    if (Cx.B.Failed)
      return {};
    Right =
        Cx.B.convert(Own, arithmetic(Cx, E, Cx.B.cast(Common, Old), Right.V));
  }
  store(Cx, At, Right.V);
  return At;
}

/// Equal for two objects that are one in C++.
static std::pair<const void *, unsigned> identityOf(const Place &P) {
  if (!P.Of)
    return {};
  const Object &Whole = P.Of->outermost();
  if (Whole.Copies)
    return {Whole.Copies, P.Of->Serial - Whole.Serial};
  return {P.Of, 0};
}

/// Assignment operators ask whether two objects are one.
static Datum comparePointers(Context &Cx, const BinaryOperator &E) {
  const Place *Left = place(Cx, *E.getLHS());
  const Place *Right = place(Cx, *E.getRHS());
  locate(Cx, E);
  if (!E.isEqualityOp())
    return refusePlace(Cx, "arithmetic on a pointer",
                       "index a View or a Ref instead");
  const auto IsKnown = [](const Place &P) {
    return P.Is == Place::Kind::Nothing ||
           (P.Is == Place::Kind::Whole && !P.Of->Home);
  };
  // The caller may pass one object for two parameters, or pass a constant.
  const auto MayBePassed = [&](const Place &P, const Place &For) {
    return P.Of && For.Of && For.Of->Serial < Cx.Outermost->First &&
           (P.Of->Serial < Cx.Outermost->First ||
            (P.Of->outermost().Copies &&
             For.Of->outermost().Ty.isConstQualified()));
  };
  const auto Compare = [&](const Place &X, const Place &Y) {
    const bool IsSame = identityOf(X) == identityOf(Y);
    if (!IsKnown(X) || !IsKnown(Y) ||
        (!IsSame && (MayBePassed(X, Y) || MayBePassed(Y, X))))
      refuse(Cx, "a comparison of addresses that are not known",
             "compare indices instead");
    return Cx.B.boolean(IsSame == (E.getOpcode() == BO_EQ));
  };
  return onChoice(Cx, Left, [&](const Place &X) {
    return onChoice(Cx, Right, [&](const Place &Y) { return Compare(X, Y); });
  });
}

void compareThreeWay(Context &Cx, Value *Left, Value *Right, Object &Into) {
  Emitter &B = Cx.B;
  if (B.Failed)
    return;
  Object &Field = *Into.Parts.front();
  const ComparisonCategoryInfo &Category =
      Cx.AST.CompCategories.getInfoForType(Into.Ty);
  const auto Code = [&](const ComparisonCategoryInfo::ValueInfo *Outcome) {
    return B.integer(scalarType(Cx, Field.Ty),
                     Outcome->getIntValue().getExtValue());
  };
  Value *Order = Code(Category.getEqualOrEquiv());
  if (Category.isPartial())
    Order = B.pick(B.eq(Left, Right), Order, Code(Category.getUnordered()));
  Order = B.pick(B.lt(Right, Left), Code(Category.getGreater()), Order);
  Cx.S.set(Field, B.pick(B.lt(Left, Right), Code(Category.getLess()), Order));
}

Datum evaluateBinary(Context &Cx, const BinaryOperator &E, Object *Into) {
  const Expr &Left = *E.getLHS();
  const Expr &Right = *E.getRHS();
  if (E.isCommaOp()) {
    discard(Cx, Left);
    return evaluate(Cx, Right, Into);
  }
  if (E.isAssignmentOp())
    return assignment(Cx, E);
  if (E.isLogicalOp()) {
    const bool IsAnd = E.getOpcode() == BO_LAnd;
    const auto Rest = [&] { return number(Cx, Right); };
    const auto Settled = [&] { return Cx.B.boolean(!IsAnd); };
    Value *First = number(Cx, Left);
    locate(Cx, E);
    return IsAnd ? choose(Cx.S, First, Rest, Settled)
                 : choose(Cx.S, First, Settled, Rest);
  }
  if (E.isPtrMemOp())
    return refuseAt(Cx, E, "a pointer to a member", "use a lambda");
  if (Left.getType()->isPointerType() || Right.getType()->isPointerType() ||
      Left.getType()->isNullPtrType())
    return comparePointers(Cx, E);
  if (!scalarOf(Cx.AST, Left.getType()))
    if (Value *Constant = foldConstant(Cx, E))
      return Constant;
  Value *First = number(Cx, Left);
  Value *Second = number(Cx, Right);
  scalarType(Cx, Left.getType());
  if (E.getOpcode() != BO_Cmp)
    return Cx.B.Failed ? nullptr : arithmetic(Cx, E, First, Second);
  if (Left.getType()->isFloatingType())
    noteFloatOptions(Cx, E, false);
  compareThreeWay(Cx, First, Second, *Into);
  return {};
}

} // namespace arx::reflection
