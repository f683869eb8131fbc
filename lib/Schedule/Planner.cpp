// Keeps the tilings and variations of a function.

#include "Schedule/Planner.h"

namespace arx::schedule {

Planner::Planner(Module &M, FunctionPlan &Plan, const Machine &Real,
                 bool IsRare)
    : Plan(Plan), Source(Plan.Source), Target(Real), IsRare(IsRare), M(M),
      Shrink(std::max(M.Shrink, 1U)) {
  constexpr int64_t LineBytes = 64;
  for (int64_t *Bytes : {&Target.L1Bytes, &Target.L2Bytes, &Target.L3Bytes})
    *Bytes = shrunk({*Bytes, LineBytes});
}

const Variation &Planner::variation(const Nest &N, const Value *Index) {
  const Variation *&Known = Variations[{Index, &N}];
  if (!Known)
    Known = &Plan.Variations.emplace_back(Source, N.Ops, Index);
  return *Known;
}

const Variation *Planner::withinRuns(const Tiling &T, unsigned K) {
  const Value *Index = T.Loops->Axes[K].Index;
  auto IsBounded = [&](const Value *V, const Variation &SoFar) {
    return (K == T.Column || !T.Along->varies(V)) &&
           isBoundable(V, [&](const Value *Part) {
             return Part == Index || SoFar.Breaks.contains(Part->Def) ||
                    T.isKnownBefore(K, Part);
           });
  };
  const Variation *&Known = Runs[{T.Loops, T.Column, K}];
  if (!Known)
    Known = &Plan.Variations.emplace_back(
        Source, K == T.Column ? T.Ops : T.Loops->Ops, Index, IsBounded);
  return Known->Breaks.empty() ? nullptr : Known;
}

const Tiling &Planner::tilingFor(const Op &Root, Setting Around) {
  using tuning::MaxAccumulators;
  const unsigned MaxVectors =
      Around.Widens
          ? std::clamp(2 * MaxAccumulators / Around.Crowd, 1U, MaxAccumulators)
          : 0;
  if (auto It = Tilings.find({&Root, MaxVectors}); It != Tilings.end())
    return It->second;
  const Nest *&N = Nests[&Root];
  if (!N)
    N = &Plan.Nests.emplace_back(nestOf(M, Source, Root));
  return Tilings[{&Root, MaxVectors}] = searchTilings(*this, *N, MaxVectors);
}

} // namespace arx::schedule
