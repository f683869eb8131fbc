// Writes the operations on scalars.

#include "Target/SaC/Write/Context.h"
#include "llvm/ADT/APFloat.h"

using namespace llvm;

namespace arx::sac {

static Expr comparison(Context &C, const Op &O, bool Negate) {
  bool IsOrder = !O.is(Trait::Commutes), Exchange = O.lhs()->isConstant();
  bool IsStrict = (O.Kind == OpKind::Lt) != Negate;
  StringRef Operator = (O.Kind == OpKind::Eq) != Negate ? "==" : "!=";
  if (IsOrder && Negate == Exchange)
    Operator = IsStrict ? "<" : "<=";
  else if (IsOrder)
    Operator = IsStrict ? ">" : ">=";

  Scalar T = C.Types.common(O.Operands);
  if (T == Scalar::Bool && IsOrder)
    T = Scalar::I32;
  auto [Left, Right] = O.eitherOrder()[Exchange];
  return C.Lib.apply(Operator, T, {as(C, Left, T), as(C, Right, T)});
}

Expr negated(Context &C, const Value *V) {
  const Op *O = inlined(C, V);
  if (O && O->Kind == OpKind::Not)
    return get(C, O->operand());
  if (O && O->is(Trait::Compares) && !isFloat(O->lhs()->Ty.Element))
    return comparison(C, *O, /*Negate=*/true);
  if (V->isConstant())
    return {V->Bits ? "false" : "true"};
  return C.Lib.apply("!", Scalar::Bool, get(C, V));
}

/// An operation whose operands and result are all computed in `T`.
static Expr arithmetic(Context &C, const Op &O, Scalar T) {
  Prelude &Lib = C.Lib;
  if (O.Kind == OpKind::Add && isSigned(T))
    for (auto [Constant, Other] : O.eitherOrder())
      if (WideInt Added = Constant->asInt().value_or(0);
          Added < 0 && Added > limitsOf(T).Low)
        return Lib.apply("-", T, {as(C, Other, T), Lib.integer(-Added, T)});

  WideInt Right = O.is(Trait::Binary) && O.rhs()->isConstant() && isInteger(T)
                      ? C.Bounds.of(O.rhs()).Low
                      : 0;
  if (O.Kind == OpKind::Mul && Right > 0)
    return Lib.apply("*", T, {as(C, O.rhs(), T), as(C, O.lhs(), T)});
  if (O.Kind == OpKind::And && Right <= INT64_MAX && isMask_64(Right) &&
      Right > 0)
    return Lib.apply("low_bits", T,
                     {as(C, O.lhs(), T), Lib.integer(Log2_64(Right) + 1, T)});
  if (O.Kind == OpKind::Neg && isUnsigned(T))
    return Lib.apply("-", T, {Lib.integer(0, T), get(C, O.operand())});
  if (O.Kind == OpKind::Not && T == Scalar::Bool)
    return negated(C, O.operand());

  Exprs Arguments;
  for (const Value *V : O.Operands)
    Arguments.push_back(as(C, V, T));
  return Lib.apply(operatorFor(O.Kind, T), T, Arguments);
}

static Expr bitcast(Context &C, const Value *From, Scalar To) {
  if (isFloat(To) == isFloat(From->Ty.Element))
    return as(C, From, To);

  Prelude &Lib = C.Lib;
  Scalar Real = isFloat(To) ? To : From->Ty.Element;
  bool IsSingle = isSingle(Real);
  const fltSemantics &Format =
      IsSingle ? APFloat::IEEEsingle() : APFloat::IEEEdouble();
  Expr Unit = Lib.real(1ULL << (APFloat::semanticsPrecision(Format) - 1), Real);
  Expr Bias = Lib.real(APFloat::semanticsMaxExponent(Format), Real);
  if (!isFloat(To))
    return Lib.convert(Lib.apply("to_bits", Real, {get(C, From), Unit, Bias}),
                       From->Ty, Scalar::U64, To);
  Scalar Bits = IsSingle ? Scalar::U32 : Scalar::U64;
  Expr Wide = Lib.convert(as(C, From, Bits), From->Ty, Bits, Scalar::U64);
  return Lib.apply("from_bits", Real, {Wide, Unit, Bias});
}

static Expr math(Context &C, const Op &O, Scalar T) {
  Exprs Arguments;
  for (const Value *V : O.arguments())
    Arguments.push_back(get(C, V));
  if (O.Fn == MathFn::CountLeadingZeros)
    Arguments.push_back(C.Lib.integer(bitWidth(T), T));
  return C.Lib.apply(mathName(O.Fn), T, Arguments);
}

static Expr fits(Context &C, const Op &O) {
  constexpr Scalar T = Scalar::I64;
  IntRange Room = limitsOf(O.lhs()->Ty.Element);
  return C.Lib.apply(opName(O.Tested).str() + "_fits", T,
                     {as(C, O.lhs(), T), as(C, O.rhs(), T),
                      C.Lib.integer(Room.Low, T), C.Lib.integer(Room.High, T)});
}

Expr scalarOp(Context &C, const Op &O) {
  Prelude &Lib = C.Lib;
  Scalar Held = C.Types.held(O.result()), Common = C.Types.common(O.Operands);
  if (O.is(Trait::Compares))
    return comparison(C, O, /*Negate=*/false);
  switch (O.Kind) {
  case OpKind::MulAdd: {
    Expr Product = Lib.apply("*", Held, {get(C, O.lhs()), get(C, O.rhs())});
    return Lib.apply("+", Held, {Product, get(C, O.addend())});
  }
  case OpKind::Math:
    return math(C, O, Held);
  case OpKind::Cast:
    if (Held == Scalar::Bool && Common != Scalar::Bool)
      return Lib.apply("!=", Common, {get(C, O.operand()), {zeroOf(Common)}});
    return Lib.convert(get(C, O.operand()), O.operand()->Ty, Common, Held);
  case OpKind::Bitcast:
    return bitcast(C, O.operand(), O.result()->Ty.Element);
  case OpKind::Pick:
    return source::choice(get(C, O.condition()), as(C, O.ifTrue(), Held),
                          as(C, O.ifFalse(), Held));
  case OpKind::Fits:
    return fits(C, O);
  case OpKind::ShapeFits:
    return Lib.apply("fits_in_memory", Common, vector(C, O.axes(), Common));
  default: {
    // The switch of `operatorFor` is the one that lists every operation.
    Scalar T = Held == Scalar::I32 ? Common : Held;
    return Lib.convert(arithmetic(C, O, T), O.result()->Ty, T, Held);
  }
  }
}

} // namespace arx::sac
