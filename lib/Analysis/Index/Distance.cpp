// Follows an index back through offsets and clamps.

#include "Analysis/Index/Indices.h"
#include "Analysis/Index/Variation.h"
#include "Analysis/Invariance.h"

namespace arx {

/// The offsets, clamps and bounds of inner loops that are followed.
constexpr unsigned MaxDepth = 5;

/// The operation's kind, but Min or Max for a Pick that amounts to one.
static OpKind meaningOf(const Op &O) {
  const Op *Test = O.Kind == OpKind::Pick ? O.condition()->Def : nullptr;
  if (!Test || (Test->Kind != OpKind::Lt && Test->Kind != OpKind::Le))
    return O.Kind;
  if (Test->lhs() == O.ifTrue() && Test->rhs() == O.ifFalse())
    return OpKind::Min;
  return Test->rhs() == O.ifTrue() && Test->lhs() == O.ifFalse() ? OpKind::Max
                                                                 : O.Kind;
}

/// Adds terms that bound `|V|`, which may run over the window of a stencil.
static bool addOffset(Value *V, const Op &Loop, Distances &Terms,
                      unsigned Depth) {
  auto IsFixed = [&](const Value *X) { return isInvariant(X, Loop); };
  return all_of(summandsOf(V, IsFixed), [&](Value *Part) {
    if (IsFixed(Part)) {
      Terms.push_back({Distance::Form::Offset, Part});
      return true;
    }
    const std::optional<LoopBounds> Window = loopBounds(Part);
    if (!Window || Depth == MaxDepth || Part->Owner->Parent == &Loop ||
        !is_contained({OpKind::For, OpKind::Reduce}, Part->Owner->Parent->Kind))
      return false;
    return (!Window->Low || addOffset(Window->Low, Loop, Terms, Depth + 1)) &&
           addOffset(Window->High, Loop, Terms, Depth + 1);
  });
}

static std::optional<Distances> follow(const Value *Index, const Value *V,
                                       const Op &Loop, const Distances &SoFar,
                                       unsigned Depth) {
  if (V == Index)
    return SoFar;
  if (!V->Def || Depth == MaxDepth)
    return std::nullopt;
  const Op &O = *V->Def;
  const OpKind Kind = meaningOf(O);
  const bool Clamps = Kind == OpKind::Min || Kind == OpKind::Max;
  if (!Clamps && Kind != OpKind::Add && Kind != OpKind::Sub)
    return std::nullopt;
  const auto [First, Second] = sidesOf(O);
  for (auto [Near, Other] :
       {std::pair(First, Second), std::pair(Second, First)}) {
    Distances Terms = SoFar;
    if (Clamps)
      Terms.push_back({Kind == OpKind::Max ? Distance::Form::Floor
                                           : Distance::Form::Ceiling,
                       Other});
    if (Clamps ? isInvariant(Other, Loop)
               : addOffset(Other, Loop, Terms, Depth))
      if (auto All = follow(Index, Near, Loop, Terms, Depth + 1))
        return All;
    if (Kind == OpKind::Sub)
      break;
  }
  return std::nullopt;
}

std::optional<Distances> distanceFrom(const Value *Index, const Value *V,
                                      const Op &Loop) {
  return follow(Index, V, Loop, {}, 0);
}

} // namespace arx
