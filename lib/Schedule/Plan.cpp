// What follows from the fields of a plan.

#include "Schedule/Plan.h"
#include "Schedule/Tuning.h"

namespace arx::schedule {

SmallVector<unsigned, 4> Tiling::outerAxes() const {
  SmallVector<unsigned, 4> Outer;
  for (unsigned K = 0; K < Loops->Axes.size(); ++K)
    if (K != Column && K != Row)
      Outer.push_back(K);
  return Outer;
}

OpList Tiling::unblockedOps() const {
  OpList Rest = Ops;
  erase(Rest, Blocked ? Blocked->Reduce : nullptr);
  return Rest;
}

std::optional<int64_t> Tiling::constantColumns() const {
  int64_t Count = 1;
  for (unsigned K = Column - Merged; K <= Column; ++K) {
    const std::optional<int64_t> Extent = Loops->Axes[K].constantCount();
    if (!Extent || MulOverflow(Count, *Extent, Count))
      return std::nullopt;
  }
  return Count;
}

bool Tiling::isKnownBefore(unsigned K, const Value *V) const {
  return !isDefinedBy(V, root()) ||
         (K == Column && is_contained(Hoisted, V->Def)) ||
         (V != column().Index && V != Loops->Axes[K].Index &&
          any_of(Loops->Axes, [&](const Axis &A) { return A.Index == V; }));
}

bool areNearby(ArrayRef<int64_t> Steps) {
  return *max_element(Steps) - *min_element(Steps) <
         tuning::MaxSpread * static_cast<int64_t>(Steps.size());
}

const NestPlan *Scope::find(const Op &O) const {
  auto It = Nests.find(&O);
  return It == Nests.end() ? nullptr : It->second.get();
}

size_t partnerOf(const Op &For, size_t Place) {
  const Carried Parts = carriedBy(For);
  return find(Parts.Params, Parts.Next[Place]) - Parts.Params.begin();
}

const Storage &Placement::operator[](const Op &O) const {
  static const Storage OnHeap;
  auto It = O.Results.empty() ? Arrays.end() : Arrays.find(O.result());
  return It == Arrays.end() ? OnHeap : It->second;
}

bool Placement::isDone(const Op &Assign) const {
  auto It = Arrays.find(Assign.source());
  return It != Arrays.end() && It->second.Target == Assign.array();
}

void walkScope(const Scope &Loops, OpRange Ops,
               function_ref<void(const Op &)> Visit) {
  for (const Op *O : Ops) {
    Visit(*O);
    if (!Loops.find(*O))
      for (const Block *Inner : O->Blocks)
        walkScope(Loops, Inner->Ops, Visit);
  }
}

} // namespace arx::schedule
