// Identities of scalar operations that hold for every value of their types.

#include "Core/Fold/Fold.h"
#include "llvm/ADT/SmallSet.h"
#include <cmath>

using namespace llvm;

namespace arx::fold {

static Value *floatIdentity(OpKind Kind, Value *X, Value *Y) {
  auto IsZero = [](const Value *V, bool Negative) {
    const std::optional<double> F = V->asFloat();
    return F == 0.0 && std::signbit(*F) == Negative;
  };
  if ((Kind == OpKind::Mul || Kind == OpKind::Div) && Y->asFloat() == 1.0)
    return X;
  if ((Kind == OpKind::Add && IsZero(Y, true)) ||
      (Kind == OpKind::Sub && IsZero(Y, false)))
    return X;
  return nullptr;
}

static Value *subtract(Builder &B, Value *X, Value *Y) {
  if (isInt(Y, 0))
    return X;
  if (X == Y)
    return B.integer(X->Ty.Element, 0);
  if (const Op *Sum = X->definedBy(OpKind::Add))
    for (auto [One, Other] : Sum->eitherOrder())
      if (One == Y)
        return Other;
  if (const Op *Rest = Y->definedBy(OpKind::Sub); Rest && Rest->lhs() == X)
    return Rest->rhs();
  return nullptr;
}

static Value *bitwise(Builder &B, OpKind Kind, Value *X, Value *Y) {
  Value *None = B.integer(X->Ty.Element, 0);
  Value *All = B.module().constant(X->Ty.Element, ~uint64_t{0});
  if (Kind == OpKind::Xor) {
    if (X == Y)
      return None;
    if (Y == All)
      return B.complement(X);
    return Y == None ? X : nullptr;
  }
  Value *Neutral = Kind == OpKind::And ? All : None;
  Value *Absorbing = Kind == OpKind::And ? None : All;
  if (X == Y || Y == Neutral)
    return X;
  return Y == Absorbing || areOpposite(X, Y) ? Absorbing : nullptr;
}

static Value *comparison(Builder &B, OpKind Kind, Value *X, Value *Y) {
  if (X == Y)
    return B.boolean(Kind == OpKind::Eq || Kind == OpKind::Le);
  const IntRange L = typeRange(X);
  const IntRange R = typeRange(Y);
  if (Kind == OpKind::Lt || Kind == OpKind::Le) {
    const int Strict = Kind == OpKind::Lt ? 1 : 0;
    if (L.High + Strict <= R.Low)
      return B.boolean(true);
    return L.Low + Strict > R.High ? B.boolean(false) : nullptr;
  }
  if (L.High < R.Low || R.High < L.Low)
    return B.boolean(Kind == OpKind::Ne);
  if (X->Ty == Type::boolean() && Y->isConstant())
    return isInt(Y, 1) == (Kind == OpKind::Eq) ? X : B.complement(X);
  return nullptr;
}

/// A commutative operation is tried with its operands in both orders.
static Value *integerIdentity(Builder &B, OpKind Kind, Value *X, Value *Y) {
  switch (Kind) {
  case OpKind::Add:
    if (const Op *Rest = X->definedBy(OpKind::Sub); Rest && Rest->rhs() == Y)
      return Rest->lhs();
    return isInt(Y, 0) ? X : nullptr;
  case OpKind::Sub:
    return subtract(B, X, Y);
  case OpKind::Mul:
    if (isInt(Y, 0))
      return Y;
    [[fallthrough]];
  case OpKind::Div:
    return isInt(Y, 1) ? X : nullptr;
  case OpKind::Rem:
    return isInt(Y, 1) ? B.integer(X->Ty.Element, 0) : nullptr;
  case OpKind::Min:
    return X == Y || typeRange(X).High <= typeRange(Y).Low ? X : nullptr;
  case OpKind::Max:
    return X == Y || typeRange(X).Low >= typeRange(Y).High ? X : nullptr;
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
    return bitwise(B, Kind, X, Y);
  case OpKind::Shl:
  case OpKind::Shr:
    return isInt(Y, 0) ? X : nullptr;
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return comparison(B, Kind, X, Y);
  default:
    return nullptr;
  }
}

static Value *binary(Builder &B, OpKind Kind, Value *X, Value *Y) {
  const Scalar S = X->Ty.Element;
  auto Identity = [&](Value *L, Value *R) {
    return isFloat(S) ? floatIdentity(Kind, L, R)
                      : integerIdentity(B, Kind, L, R);
  };
  if (Value *V = Identity(X, Y))
    return V;
  return isCommutative(Kind, S) ? Identity(Y, X) : nullptr;
}

static Value *complement(Builder &B, const Value *X) {
  const Op *O = X->Def;
  if (X->definedBy(OpKind::Not))
    return O->operand();
  if (!O || !O->is(Trait::Compares))
    return nullptr;
  Value *L = O->lhs();
  Value *R = O->rhs();
  if (O->is(Trait::Commutes))
    return O->Kind == OpKind::Eq ? B.ne(L, R) : B.eq(L, R);
  if (isFloat(L->Ty.Element))
    return nullptr;
  return O->Kind == OpKind::Lt ? B.le(R, L) : B.lt(R, L);
}

static Value *convert(Builder &B, const Request &R) {
  Value *X = R.operand();
  const Scalar From = X->Ty.Element;
  const Scalar To = R.Types[0].Element;
  if (From == To)
    return X;
  if (const Op *Inner = X->definedBy(OpKind::Cast)) {
    Value *Source = Inner->operand();
    const Scalar First = Source->Ty.Element;
    const bool Unchanged =
        (Inner->Exact && isInteger(From) && !isFloat(First)) ||
        (First == Scalar::Bool && isInteger(From)) ||
        (First == Scalar::F32 && From == Scalar::F64);
    // Only the low bits matter to a type that is no wider.
    const bool SameLowBits = isInteger(First) && isInteger(From) &&
                             isInteger(To) && bitWidth(To) <= bitWidth(From);
    if (Unchanged || SameLowBits) {
      Attributes Direct = R.A;
      Direct.Exact = R.A.Exact && Unchanged;
      return B.create(Direct, Source, R.Types).front();
    }
  }
  if (!R.A.Exact && isInteger(From) && isInteger(To) &&
      limitsOf(To).contains(typeRange(X))) {
    Attributes Exact = R.A;
    Exact.Exact = true;
    return B.create(Exact, X, R.Types).front();
  }
  return nullptr;
}

static Value *pick(Builder &B, Value *Condition, Value *X, Value *Y) {
  if (X == Y || isInt(Condition, 1))
    return X;
  if (isInt(Condition, 0))
    return Y;
  if (const Op *Not = Condition->definedBy(OpKind::Not))
    return B.pick(Not->operand(), Y, X);
  if (X->Ty == Type::boolean()) {
    if (X->isConstant())
      return X->Bits ? B.either(Condition, Y)
                     : B.both(B.complement(Condition), Y);
    if (Y->isConstant())
      return Y->Bits ? B.either(B.complement(Condition), X)
                     : B.both(Condition, X);
  }
  if (!haveOneKnownLength(X, Y))
    return nullptr;
  Values Picked;
  for (auto [L, R] : zip(X->Def->components(), Y->Def->components()))
    Picked.push_back(B.pick(Condition, L, R));
  return B.vecMake(Picked);
}

static Value *fits(Builder &B, OpKind Tested, const Value *X, const Value *Y) {
  const std::optional<IntRange> R =
      intervalOf(Tested, typeRange(X), typeRange(Y));
  if (R && limitsOf(X->Ty.Element).contains(*R))
    return B.boolean(true);
  return R && R->Low == R->High ? B.boolean(false) : nullptr;
}

/// Whether the axes are different extents of one array.
static bool areExtentsOfOneArray(ValueRange Axes) {
  SmallSet<unsigned, 4> Seen;
  return all_of(Axes, [&](const Value *V) {
    const Op *Extent = V->definedBy(OpKind::Extent);
    return Extent && Extent->array() == Axes[0]->Def->array() &&
           Seen.insert(Extent->Axis).second;
  });
}

static Value *shapeFits(Builder &B, ValueRange Axes) {
  if (isVecAxes(Axes)) {
    if (const std::optional<ValueRange> Fixed = knownComponents(Axes[0]))
      return B.shapeFits(*Fixed);
    const Op *Part = Axes[0]->definedBy(OpKind::VecSlice);
    const Value *Whole = Part ? Part->vec() : Axes[0];
    return Whole->definedBy(OpKind::Shape) ? B.boolean(true) : nullptr;
  }
  if (areExtentsOfOneArray(Axes))
    return B.boolean(true);
  WideInt Most = 1;
  for (const Value *Axis : Axes)
    Most = std::min<WideInt>(Most * std::max<WideInt>(typeRange(Axis).High, 1),
                             MaxElements + 1);
  if (Most <= MaxElements)
    return B.boolean(true);
  if (all_of(Axes, [](const Value *V) { return V->isConstant(); }))
    return B.boolean(false);
  return nullptr;
}

Value *scalar(Builder &B, const Request &R) {
  if ((R.A.DynamicRounding || R.A.KeepsExceptions) && !isQuietAndExact(R))
    return nullptr;
  if (Value *Constant = constants(B, R))
    return Constant;
  if (R.is(Trait::Binary) || R.is(Trait::Compares))
    return binary(B, R.Kind, R.lhs(), R.rhs());
  switch (R.Kind) {
  case OpKind::Neg:
    if (const Op *Inner = R.operand()->definedBy(OpKind::Neg))
      return Inner->operand();
    return nullptr;
  case OpKind::Not:
    return complement(B, R.operand());
  case OpKind::Cast:
    return convert(B, R);
  case OpKind::Bitcast:
    return R.operand()->Ty == R.Types[0] ? R.operand() : nullptr;
  case OpKind::Pick:
    return pick(B, R.condition(), R.ifTrue(), R.ifFalse());
  case OpKind::Fits:
    return fits(B, R.A.Tested, R.lhs(), R.rhs());
  case OpKind::ShapeFits:
    return shapeFits(B, R.axes());
  default:
    return nullptr;
  }
}

} // namespace arx::fold
