// Finds further tilings of a nest, for when its rows or columns turn out to be
// few, as in a product of a matrix and one vector.

#include "Schedule/Planner.h"

namespace arx::schedule {

using namespace tuning;

/// A tiling for when axis `K` turns out to be short, if that is far faster.
static std::optional<Tiling> alternativeFor(Planner &Plans, const Tiling &Usual,
                                            unsigned K) {
  const Nest &N = *Usual.Loops;
  const bool IsColumn = K == Usual.Column;
  auto MayBeLong = [&](const Value *Bound) {
    return !Bound->isConstant() && Bound != N.Axes[K].High;
  };
  const bool HasLongLoop = anyInside(
      N.Ops, [&](const Op &O) { return any_of(boundsOf(O), MayBeLong); });
  // A short axis wastes little time unless something else is long, and a short
  // tile of rows little unless each element is a loop.
  auto IsUnknown = [](const Axis &A) { return !A.constantCount(); };
  if (!IsUnknown(N.Axes[K]) || (IsColumn && Usual.Merged) ||
      (!HasLongLoop && (!IsColumn || count_if(N.Axes, IsUnknown) < 2)))
    return std::nullopt;
  const int64_t Typical = IsColumn ? TypicalColumns : TypicalRows;
  Tiling Other = searchTilings(Plans, N, MaxAccumulators, Brevity{K, Typical});
  // Without a long loop, gathers and tiles gain too little for their code.
  if (!HasLongLoop && !Other.masksAll() &&
      (Other.Lanes > 1 || anyInside(N.Ops, isLoop)))
    return std::nullopt;
  auto Wins = [&](int64_t Count, double By) {
    const Brevity Case = {K, Count};
    return By * estimate(Plans, Other, Case).Time <
           estimate(Plans, Usual, Case).Time;
  };
  int64_t Most = Wins(Typical, AlternativeGain) ? Typical : 1;
  if (Most == 1 && !(HasLongLoop && Wins(1, AlternativeGain)))
    return std::nullopt;
  const int64_t Limit =
      IsColumn ? MaxAlternativeVectors * Usual.Lanes : Usual.Rows - 1;
  while (Most < Limit && Wins(Most + 1, MarginalGain))
    Most += Most < Usual.Lanes ? 1 : Usual.Lanes;
  Other.Brief = {K, Most};
  return Other;
}

SmallVector<Tiling, 0> findAlternatives(Planner &Plans, const Tiling &Usual) {
  SmallVector<Tiling, 0> Found;
  const Op &Root = Usual.root();
  if (Root.Parent != Plans.Source.Copy->Body || Usual.reduces() ||
      Usual.Lanes == 1 || Plans.IsRare ||
      countOps(Root.body()) > MaxAlternativeOps)
    return Found;
  for (const std::optional<unsigned> K :
       {std::optional(Usual.Column), Usual.Row})
    if (auto Other = K ? alternativeFor(Plans, Usual, *K) : std::nullopt)
      Found.push_back(std::move(*Other));
  return Found;
}

} // namespace arx::schedule
