// Keeps the plans of a function, and works out what follows from the choice of
// a column axis.

#include "Schedule/Plan.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Lower/Values/Bounds.h"

using namespace llvm;

namespace arx::loops {

SmallVector<unsigned, 4> Plan::outerAxes() const {
  SmallVector<unsigned, 4> Outer;
  for (unsigned K = 0; K < Loops->Axes.size(); ++K)
    if (K != Column && K != Row)
      Outer.push_back(K);
  return Outer;
}

std::optional<int64_t> Plan::constantColumns() const {
  int64_t Count = 1;
  for (unsigned K = Column - Merged; K <= Column; ++K) {
    const std::optional<int64_t> Extent = Loops->Axes[K].constantCount();
    if (!Extent || MulOverflow(Count, *Extent, Count))
      return std::nullopt;
  }
  return Count;
}

bool isNest(const Prepared &P, const Op &O) {
  if (O.Kind == OpKind::For)
    return O.Results.empty() && isIndependent(*P.Copy, O);
  return O.Kind == OpKind::Imap || O.Kind == OpKind::Reduce;
}

bool runsWithoutLanes(const arx::Block &Body) {
  return !anyInside(Body.Ops, [](const Op &O) {
    if (O.Kind == OpKind::Cast)
      return isFloat(O.Operands[0]->Ty.Element) &&
             isInteger(O.result()->Ty.Element);
    if (O.Kind == OpKind::Shl || O.Kind == OpKind::Shr)
      return !O.Operands[1]->isConstant();
    return O.Kind > OpKind::Fits && !isAccess(O) && !isAudit(O) &&
           O.Kind != OpKind::If;
  });
}

bool hasMasksFor(const Machine &Target, Scalar Element) {
  return byteWidth(Element) < 4 ? Target.HasMaskRegisters
                                : Target.HasMaskedMemory;
}

bool isKnownBefore(const Plan &P, unsigned K, const Value *V) {
  return !isDefinedBy(V, *P.Loops->Root) ||
         (K == P.Column && is_contained(P.Hoisted, V->Def)) ||
         (V != P.column().Index && V != P.Loops->Axes[K].Index &&
          any_of(P.Loops->Axes, [&](const Axis &A) { return A.Index == V; }));
}

StringRef findObstacle(OpRange Ops, const Variation &Along) {
  StringRef Reason;
  auto Blocks = [&](const Op &O) -> StringRef {
    if (O.Kind == OpKind::Call)
      return "its body calls a function";
    if (O.Kind == OpKind::Assign)
      return "its body assigns a whole array";
    for (const Value *V : concat<Value *const>(O.Operands, O.Results))
      if (!V->Ty.isScalar() && Along.varies(V))
        return V->Ty.isVec() ? "each iteration has its own index vector"
                             : "each iteration has its own array";
    ValueRange Limits;
    if (O.Kind == OpKind::ShapeFits)
      Limits = O.Operands;
    else if (O.Kind == OpKind::For)
      Limits = ValueRange(O.Operands).take_front(2);
    else if (O.Kind == OpKind::Reduce)
      Limits = extentsOf(O);
    if (any_of(Limits, [&](const Value *V) { return Along.varies(V); }))
      return "the bounds of an inner loop depend on its index";
    return {};
  };
  anyInside(Ops, [&](const Op &O) { return !(Reason = Blocks(O)).empty(); });
  return Reason;
}

const Variation &Planner::variation(const Nest &N, const Value *Index) {
  return Variations.try_emplace({Index, &N}, Source, N.Ops, Index)
      .first->second;
}

const Variation *Planner::withinRuns(const Plan &P, unsigned K) {
  const Value *Index = P.Loops->Axes[K].Index;
  auto IsBounded = [&](const Value *V, const Variation &SoFar) {
    return (K == P.Column || !P.Along->varies(V)) &&
           isBoundable(V, [&](const Value *Part) {
             return Part == Index || SoFar.Breaks.contains(Part->Def) ||
                    isKnownBefore(P, K, Part);
           });
  };
  const Variation &Along =
      Runs.try_emplace({P.Loops, P.Column, K}, Source,
                       K == P.Column ? P.Ops : P.Loops->Ops, Index, IsBounded)
          .first->second;
  return Along.Breaks.empty() ? nullptr : &Along;
}

Plan Planner::alongAxis(const Nest &N, unsigned Column) {
  Plan P;
  P.Loops = &N;
  P.Column = Column;
  P.Merged = Column + 1 == N.Axes.size() ? N.Mergeable : 0;
  P.Along = &variation(N, P.column().Index);

  const Effects Whole = effectsOf(*N.Root);
  auto IsWritten = [&](const Value *Read) {
    return any_of(Whole.Writes, [&](const Value *Written) {
      return mayOverlap(*Source.Copy, Read, Written);
    });
  };
  SmallPtrSet<const Op *, 16> Staying;
  bool IsGuarded = false;
  bool HasWritten = false;
  for (const Op *O : N.Ops) {
    const Effects Own = isPure(O->Kind) ? Effects() : effectsOf(*O);
    bool Stays = IsGuarded || P.Along->varies(*O) || !Own.Writes.empty() ||
                 O->Kind == OpKind::Call || any_of(Own.Reads, IsWritten) ||
                 (HasWritten && Own.MayFail);
    if (!Stays)
      forEachUse(*O,
                 [&](const Value *V) { Stays |= Staying.contains(V->Def); });
    (Stays ? P.Ops : P.Hoisted).push_back(O);
    if (Stays)
      Staying.insert(O);
    // What follows a test may rely on it.
    IsGuarded |= Stays && Own.MayFail;
    HasWritten |= !Own.Writes.empty();
  }
  P.Obstacle = findObstacle(P.Ops, *P.Along);
  return P;
}

const Plan &Planner::planFor(const Op &Root, Setting Around) {
  const unsigned MaxVectors =
      Around.Widens
          ? std::clamp(2 * MaxAccumulators / Around.Crowd, 1U, MaxAccumulators)
          : 0;
  if (auto It = Plans.find({&Root, MaxVectors}); It != Plans.end())
    return It->second;
  auto [Place, IsNew] = Nests.try_emplace(&Root);
  Nest &N = Place->second;
  if (IsNew)
    N = nestOf(M, Source, Root);

  Plan Best = searchPlans(*this, N, MaxVectors);
  addAlternatives(*this, Best);
  return Plans.try_emplace({&Root, MaxVectors}, std::move(Best)).first->second;
}

} // namespace arx::loops
