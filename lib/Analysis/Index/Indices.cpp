// The indices of loops, and the arithmetic that is done on them.

#include "Analysis/Index/Indices.h"

namespace arx {

/// A boundable value is at most a sum of this many moderate ones. That leaves
/// room in an I64 for a difference of two.
constexpr int64_t MaxWeight = 16;
/// The values of one index that are looked at. Those that people write have far
/// fewer.
constexpr int MaxVisits = 64;

std::optional<LoopBounds> loopBounds(const Value *V) {
  const Op *Loop = V->Owner ? V->Owner->Parent : nullptr;
  if (!Loop || V->Owner != &Loop->body())
    return std::nullopt;
  if (Loop->is(Trait::Spans))
    return LoopBounds{nullptr, Loop->axes()[V->Index]};
  if (Loop->Kind == OpKind::VecBuild)
    return LoopBounds{nullptr, Loop->length()};
  if (Loop->Kind == OpKind::For && V->Index == 0)
    return LoopBounds{Loop->low(), Loop->high()};
  return std::nullopt;
}

bool followsIndexArithmetic(const Op &O) {
  if (!O.is(Trait::Lanewise) || !isInteger(O.result()->Ty.Element))
    return false;
  const Scalar To = O.result()->Ty.Element;
  const bool Keeps = bitWidth(To) == bitWidth(Scalar::I64) || O.Exact;
  if (O.Kind == OpKind::Cast) {
    const Scalar From = O.operand()->Ty.Element;
    return isInteger(From) && (Keeps || limitsOf(To).contains(limitsOf(From)));
  }
  if (O.is(Trait::Ring) || O.Kind == OpKind::Neg)
    return Keeps;
  return is_contained({OpKind::Div, OpKind::Rem, OpKind::Shr, OpKind::Min,
                       OpKind::Max, OpKind::Pick},
                      O.Kind);
}

Values summandsOf(Value *V, function_ref<bool(const Value *)> IsWhole) {
  Values Found;
  Values Pending{V};
  for (int Visits = 0; !Pending.empty(); ++Visits) {
    Value *Part = Pending.pop_back_val();
    if (Visits < MaxVisits &&
        (Part->definedBy(OpKind::Add) || Part->definedBy(OpKind::Sub)) &&
        !(IsWhole && IsWhole(Part)))
      append_values(Pending, Part->Def->rhs(), Part->Def->lhs());
    else
      Found.push_back(Part);
  }
  return Found;
}

std::pair<int64_t, const Value *> splitFactor(const Op &O) {
  if (O.Kind == OpKind::Mul && O.lhs()->isConstant())
    return {O.lhs()->asInt().value_or(0), O.rhs()};
  return {O.rhs()->asInt().value_or(0), O.lhs()};
}

/// How many given values `V` may be as large as.
static int64_t weigh(const Value *V, function_ref<bool(const Value *)> IsGiven,
                     int &VisitsLeft) {
  constexpr int64_t TooHeavy = MaxWeight + 1;
  auto Weigh = [&](const Value *Part) {
    return Part ? std::min(weigh(Part, IsGiven, VisitsLeft), TooHeavy) : 0;
  };
  const Scalar S = V->Ty.Element;
  if (--VisitsLeft < 0 || !V->Ty.isScalar() || !isInteger(S) ||
      S == Scalar::U64)
    return TooHeavy;
  if (V->isConstant() || IsGiven(V))
    return 1;
  if (const std::optional<LoopBounds> Loop = loopBounds(V))
    return std::max(Weigh(Loop->Low), Weigh(Loop->High));
  const Op *O = V->Def;
  if (!O || !followsIndexArithmetic(*O))
    return TooHeavy;
  switch (O->Kind) {
  case OpKind::Cast:
  case OpKind::Neg:
    return Weigh(O->operand());
  case OpKind::Add:
  case OpKind::Sub:
    return Weigh(O->lhs()) + Weigh(O->rhs());
  case OpKind::Min:
  case OpKind::Max:
    return std::max(Weigh(O->lhs()), Weigh(O->rhs()));
  case OpKind::Pick:
    return std::max(Weigh(O->ifTrue()), Weigh(O->ifFalse()));
  case OpKind::Mul:
  case OpKind::Div: {
    const auto [Factor, Other] = splitFactor(*O);
    if (O->Kind == OpKind::Div)
      return Factor > 0 ? Weigh(Other) : TooHeavy;
    return Factor != 0 && -MaxWeight <= Factor && Factor <= MaxWeight
               ? std::abs(Factor) * Weigh(Other)
               : TooHeavy;
  }
  default:
    return TooHeavy;
  }
}

bool isBoundable(const Value *V, function_ref<bool(const Value *)> IsGiven) {
  int VisitsLeft = MaxVisits;
  return weigh(V, IsGiven, VisitsLeft) <= MaxWeight;
}

bool isModerate(const Value *V) {
  if (const std::optional<int64_t> N = V->asInt())
    return limitsOf(Scalar::I32).contains({*N, *N});
  return isBoundable(V, [](const Value *Part) {
    return Part->definedBy(OpKind::Extent) ||
           Part->definedBy(OpKind::VecLength) ||
           Part->definedBy(OpKind::VecProduct);
  });
}

} // namespace arx
