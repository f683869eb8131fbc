// Constant bounds on integers, which hold wherever a value is used.

#include "Analysis/Index/Ranges.h"
#include "Analysis/Index/Indices.h"
#include <algorithm>

namespace arx {

/// The most definitions that one question follows in a row, to bound the stack.
static constexpr unsigned MaxDepth = 64;

IntRange Ranges::of(const Value *V) const {
  const IntRange Any = limitsOf(V->Ty.Element);
  if (isFloat(V->Ty.Element) || V->Ty.isArray())
    return Any;
  if (auto Found = Bounds.find(V); Found != Bounds.end())
    return Found->second;
  if (V->isConstant() || Depth == MaxDepth)
    return typeRange(V);
  SaveAndRestore Deeper(Depth, Depth + 1);
  const std::optional<IntRange> R = V->Def ? ofResult(V) : ofIndex(V);
  return Bounds[V] = R && Any.contains(*R) ? *R : Any;
}

std::optional<IntRange> Ranges::ofIndex(const Value *V) const {
  const std::optional<LoopBounds> Loop = loopBounds(V);
  if (!Loop)
    return std::nullopt;
  const Op &O = *V->Owner->Parent;
  const WideInt Low = Loop->Low ? of(Loop->Low).Low : 0;
  WideInt End = O.Kind == OpKind::VecBuild ? MaxRank : of(Loop->High).High;
  if (IsLimited && O.is(Trait::Spans))
    End = std::min<WideInt>(End, MaxVolume);
  return IntRange{Low, std::max(Low, End - 1)};
}

/// What `Kind` makes of the operands of `O`, before it wraps.
std::optional<IntRange> Ranges::unwrapped(OpKind Kind, const Op &O) const {
  if (Kind == OpKind::Neg)
    return intervalOf(Kind, of(O.operand()), {});
  IntRange Right = of(O.rhs());
  if (Kind == OpKind::Div && Right.Low == 0)
    Right.Low = 1;
  return intervalOf(Kind, of(O.lhs()), Right);
}

bool Ranges::mayOverflow(const Op &O) const {
  if ((!O.is(Trait::Ring) && O.Kind != OpKind::Neg) ||
      !isSigned(O.result()->Ty.Element))
    return false;
  const std::optional<IntRange> R = unwrapped(O.Kind, O);
  return !R || !limitsOf(O.result()->Ty.Element).contains(*R);
}

std::optional<IntRange> Ranges::ofResult(const Value *V) const {
  const Op &O = *V->Def;
  auto Holds = [](bool Surely) { return IntRange{Surely, 1}; };
  if (any_of(O.Operands, [](Value *X) { return isFloat(X->Ty.Element); }) &&
      O.family() == Family::Scalar)
    return std::nullopt;
  const bool IsBool = V->Ty == Type::boolean();
  if (O.Kind == OpKind::And && IsBool)
    return Holds(isTrue(O.lhs()) && isTrue(O.rhs()));
  if (O.is(Trait::Binary) || O.Kind == OpKind::Neg)
    return unwrapped(O.Kind, O);

  switch (O.Kind) {
  case OpKind::Eq:
    return Holds(of(O.lhs()).High == of(O.rhs()).Low &&
                 of(O.lhs()).Low == of(O.rhs()).High);
  case OpKind::Lt:
    return Holds(of(O.lhs()).High < of(O.rhs()).Low);
  case OpKind::Le:
    return Holds(of(O.lhs()).High <= of(O.rhs()).Low);
  case OpKind::Fits: {
    const std::optional<IntRange> R = unwrapped(O.Tested, O);
    return Holds(R && limitsOf(O.lhs()->Ty.Element).contains(*R));
  }
  case OpKind::ShapeFits:
    return Holds(volume(O.axes()) <= MaxElements);
  case OpKind::Reduce:
    if (!IsBool || combinerOf(O) != OpKind::And)
      return std::nullopt;
    return Holds(isTrue(O.neutral().front()) && isTrue(O.body().Results[0]));
  case OpKind::Cast:
    return of(O.operand());
  case OpKind::Pick:
    return of(O.ifTrue()).hull(of(O.ifFalse()));
  case OpKind::If:
    return of(O.thenBlock().Results[V->Index])
        .hull(of(O.elseBlock().Results[V->Index]));
  case OpKind::VecMake:
  case OpKind::VecConcat: {
    std::optional<IntRange> All;
    for (const Value *Part : O.Operands)
      All = All ? All->hull(of(Part)) : of(Part);
    return All.value_or(IntRange{0, 0});
  }
  case OpKind::VecBuild:
    return of(O.body().Results[0]);
  case OpKind::VecGet:
  case OpKind::VecSlice:
    return of(O.vec());
  case OpKind::VecLength:
    return length(O.vec());
  case OpKind::VecProduct:
  case OpKind::Ravel:
    return IntRange{0, std::min<WideInt>(volume(O.shape()), MaxElements)};
  case OpKind::Unravel:
    return IntRange{0, std::max<WideInt>(of(O.shape()).High, 0)};
  case OpKind::Extent:
  case OpKind::Shape:
    return IntRange{0, MaxVolume};
  default:
    return std::nullopt;
  }
}

IntRange Ranges::length(const Value *V) const {
  if (V->Ty.isArray() && !V->Ty.isAnyRank())
    return {V->Ty.Rank, V->Ty.Rank};
  if (auto Found = Lengths.find(V); Found != Lengths.end())
    return Found->second;
  const std::optional<LoopBounds> Loop = loopBounds(V);
  if (V->Ty.isScalar() || (!V->Def && !Loop) || Depth == MaxDepth)
    return {0, MaxRank};
  SaveAndRestore Deeper(Depth, Depth + 1);
  const IntRange R = Loop ? length(Loop->High) : lengthOfResult(*V->Def);
  return Lengths[V] = {std::clamp<WideInt>(R.Low, 0, MaxRank),
                       std::clamp<WideInt>(R.High, 0, MaxRank)};
}

IntRange Ranges::lengthOfResult(const Op &O) const {
  switch (O.Kind) {
  case OpKind::VecMake:
    return {O.components().size(), O.components().size()};
  case OpKind::VecBuild:
  case OpKind::VecSlice:
    return of(O.length());
  case OpKind::Shape:
    return length(O.array());
  case OpKind::Unravel:
    return length(O.shape());
  case OpKind::VecConcat:
  case OpKind::Imap: {
    IntRange Total{0, 0};
    for (const Value *Part : O.Operands)
      Total = *intervalOf(OpKind::Add, Total, length(Part));
    return Total;
  }
  default:
    return {0, MaxRank};
  }
}

/// An Extent that is at least `V`, or null.
const Op *Ranges::boundingExtent(const Value *V) const {
  while (const Op *O = V->Def) {
    if (O->Kind == OpKind::Extent)
      return O;
    if (!O->is(Trait::Binary))
      break;
    // Only the proofs make it true that an operation is exact.
    const bool IsExact = IsLimited && O->Exact;
    const IntRange Right = of(O->rhs());
    if (O->Kind != OpKind::Min && !(O->Kind == OpKind::Div && Right.Low > 0) &&
        !(O->Kind == OpKind::Sub && IsExact && Right.Low >= 0) &&
        !(O->Kind == OpKind::Add && IsExact && Right.High <= 0))
      break;
    V = O->lhs();
  }
  return nullptr;
}

WideInt Ranges::volume(ValueRange Axes) const {
  constexpr WideInt Huge = WideInt{MaxElements} + 1;
  WideInt Product = 1;
  auto Times = [&](WideInt Factor) {
    Product = std::min(Product * std::max<WideInt>(Factor, 1), Huge);
  };
  // Distinct axes of one array count once, since it is within the limit.
  DenseSet<const Value *> Arrays;
  DenseSet<std::pair<const Value *, unsigned>> Counted;
  for (const Value *Axis : Axes) {
    if (Axis->Ty.isVec()) {
      while (const Op *Slice = Axis->definedBy(OpKind::VecSlice))
        Axis = Slice->vec();
      if (length(Axis).High > 0)
        Times(Axis->definedBy(OpKind::Shape) ? MaxVolume : Huge);
    } else if (const Op *Extent = boundingExtent(Axis);
               Extent && of(Extent->result()).High == MaxVolume &&
               Counted.insert({Extent->array(), Extent->Axis}).second) {
      Times(Arrays.insert(Extent->array()).second ? MaxVolume : 1);
    } else {
      Times(of(Axis).High);
    }
  }
  return Product;
}

const Value *traceLength(const Value *V) {
  if (const auto Loop = loopBounds(V); Loop && V->Ty.isVec())
    return traceLength(Loop->High);
  const Op *O = V->Def;
  if (!O)
    return V;
  if (O->Kind == OpKind::VecLength)
    return traceLength(O->vec());
  if (O->Kind == OpKind::Unravel)
    return traceLength(O->shape());
  return hasPart(O->Kind, Part::Length) ? traceLength(O->length()) : V;
}

} // namespace arx
