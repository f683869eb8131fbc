// Decides how a reduction gathers its terms.

#include "Schedule/Planner.h"

namespace arx::schedule {

/// Whether an accumulator may take more terms than two settled blocks.
static bool isLong(const Planner &Plans, const Tiling &T) {
  double Terms = 1.0 / T.width();
  for (const Axis &A : T.Loops->Axes)
    Terms *= static_cast<double>(A.constantCount().value_or(MaxElements));
  return Terms > static_cast<double>(2 * Plans.Plan.Limits.SettledTerms);
}

Accumulation planSums(const Planner &Plans, const Tiling &T, unsigned Crowd) {
  const Op &Reduce = T.Blocked ? *T.Blocked->Reduce : T.root();
  Accumulation Sums = {&Reduce, nullptr,
                       T.Blocked ? Reduce.body().Results : T.Loops->Results};
  if (const Op *Guard = T.Blocked ? nullptr : guardOf(*T.Loops);
      Guard && is_contained(T.Ops, Guard)) {
    Sums.Guard = Guard;
    Sums.Terms = Guard->thenBlock().Results;
  }
  Sums.JoinsTogether = true;
  for (auto [K, Term] : enumerate(Sums.Terms)) {
    const std::optional<OpKind> Combiner = combinerOf(Reduce, K);
    const bool SumsFloats =
        isFloat(Term->Ty.Element) && Combiner == OpKind::Add;
    const bool MayFuse = SumsFloats && isDefinedBy(Term, Reduce) &&
                         Plans.Source.Copy->Floats.ContractSums;
    Sums.Totals.push_back(
        {SumsFloats, MayFuse ? Term->definedBy(OpKind::Mul) : nullptr});
    Sums.Settles |= SumsFloats;
    Sums.JoinsTogether &= Combiner.has_value();
  }
  if (T.Blocked)
    return Sums;

  Sums.Unrolled = unrolledLoops(T, Crowd);
  Sums.WidensChunks = Sums.Settles && Sums.Totals.size() == 1;
  Sums.Settles &= isLong(Plans, T);
  Sums.MaxChunks = 2 * Plans.shrunk(tuning::MaxReductionPairs);
  if (effectsOf(Reduce).MayFail)
    Sums.RoundWork = Plans.shrunk(tuning::RoundWork);
  return Sums;
}

} // namespace arx::schedule
