// Interval arithmetic on indices.

#include "Lower/Values/Bounds.h"
#include "Core/Query.h"
#include "Schedule/Variation.h"

using namespace llvm;

namespace arx::loops {

/// No given value is further from 0 than this, and no result is a sum of more
/// than `MaxWeight` of them. That leaves room for a difference of two results.
constexpr int64_t Moderate = 2 * MaxElements;
constexpr int64_t MaxWeight = 16;

/// The bounds of the loop whose counter `V` is. The lower is null for 0.
static std::optional<std::pair<Value *, Value *>> loopBounds(const Value *V) {
  const Op *Loop = V->Owner ? V->Owner->Parent : nullptr;
  if (!Loop || V->Owner != &Loop->body())
    return std::nullopt;
  if (Loop->Kind == OpKind::Imap || Loop->Kind == OpKind::Reduce)
    return std::pair(nullptr, extentsOf(*Loop)[V->Index]);
  if (Loop->Kind == OpKind::For && V->Index == 0)
    return std::pair(Loop->Operands[0], Loop->Operands[1]);
  return std::nullopt;
}

/// The operand of a product or quotient that is a constant, and the other.
static std::pair<int64_t, const Value *> splitFactor(const Op &O) {
  const bool IsFirst = O.Kind == OpKind::Mul && O.Operands[0]->isConstant();
  return {O.Operands[IsFirst ? 0 : 1]->asInt().value_or(0),
          O.Operands[IsFirst ? 1 : 0]};
}

static int64_t weigh(const Value *V, function_ref<bool(const Value *)> IsGiven,
                     int &Visits) {
  constexpr int64_t TooHeavy = MaxWeight + 1;
  auto Weigh = [&](const Value *Part) {
    return Part ? std::min(weigh(Part, IsGiven, Visits), TooHeavy) : 0;
  };
  const Scalar S = V->Ty.Element;
  if (--Visits < 0 || !V->Ty.isScalar() || !isInteger(S) || S == Scalar::U64)
    return TooHeavy;
  if (V->isConstant() || IsGiven(V))
    return 1;
  if (const auto Loop = loopBounds(V))
    return std::max(Weigh(Loop->first), Weigh(Loop->second));
  const Op *O = V->Def;
  if (!O || O->Kind > OpKind::Pick || !followsIndexArithmetic(*O))
    return TooHeavy;
  const Value *Last = O->Operands.back();
  switch (O->Kind) {
  case OpKind::Cast:
  case OpKind::Neg:
    return Weigh(Last);
  case OpKind::Add:
  case OpKind::Sub:
    return Weigh(O->Operands[0]) + Weigh(Last);
  case OpKind::Min:
  case OpKind::Max:
  case OpKind::Pick:
    return std::max(Weigh(O->Operands[O->Kind == OpKind::Pick]), Weigh(Last));
  case OpKind::Mul:
  case OpKind::Div: {
    const auto [Factor, Other] = splitFactor(*O);
    if (O->Kind == OpKind::Div)
      return Factor > 0 ? Weigh(Other) : TooHeavy;
    return Factor && llvm::isInt<8>(Factor) ? std::abs(Factor) * Weigh(Other)
                                            : TooHeavy;
  }
  default:
    return TooHeavy;
  }
}

bool isBoundable(const Value *V, function_ref<bool(const Value *)> IsGiven) {
  int Visits = 64;
  return weigh(V, IsGiven, Visits) <= MaxWeight;
}

bool isModerate(const Value *V) {
  if (const std::optional<int64_t> N = V->asInt())
    return llvm::isInt<32>(*N);
  return isBoundable(V, [](const Value *Part) {
    return Part->definedBy(OpKind::Extent) ||
           Part->definedBy(OpKind::VecLength) ||
           Part->definedBy(OpKind::VecProduct);
  });
}

void Bounds::set(const Value *V, Interval Range) {
  Known[V] = Range;
  for (Instr *End : {Range.Least, Range.Most})
    Valid = B.both(Valid, B.both(B.le(-Moderate, End), B.le(End, Moderate)));
}

Interval Bounds::operator[](const Value *V) {
  if (Known.contains(V))
    return Known.lookup(V);
  if (V->isConstant())
    set(V, {B.index(*V->asInt()), B.index(*V->asInt())});
  else if (const std::optional<Interval> Range = Given(V))
    set(V, *Range);
  else
    Known.try_emplace(V, compute(V));
  return Known.lookup(V);
}

Interval Bounds::compute(const Value *V) {
  if (const auto Loop = loopBounds(V)) {
    Instr *Least = Loop->first ? (*this)[Loop->first].Least : B.index(0);
    return {Least, B.max(B.sub((*this)[Loop->second].Most, 1), Least)};
  }
  const Op &O = *V->Def;
  if (O.Kind == OpKind::Mul || O.Kind == OpKind::Div) {
    const auto [Factor, Other] = splitFactor(O);
    const Interval X = (*this)[Other];
    const Interval Ends = {B.binary(O.Kind, X.Least, Factor),
                           B.binary(O.Kind, X.Most, Factor)};
    return Factor > 0 ? Ends : Interval{Ends.Most, Ends.Least};
  }
  const Interval X = (*this)[O.Operands[O.Kind == OpKind::Pick]];
  const Interval Y = (*this)[O.Operands.back()];
  switch (O.Kind) {
  case OpKind::Cast:
    return X;
  case OpKind::Neg:
    return {B.sub(0, X.Most), B.sub(0, X.Least)};
  case OpKind::Sub:
    return {B.sub(X.Least, Y.Most), B.sub(X.Most, Y.Least)};
  case OpKind::Pick:
    return {B.min(X.Least, Y.Least), B.max(X.Most, Y.Most)};
  default:
    return {B.binary(O.Kind, X.Least, Y.Least),
            B.binary(O.Kind, X.Most, Y.Most)};
  }
}

} // namespace arx::loops
