// Weighs the work of each nest, and decides which nests threads may share.

#include "Schedule/Planner.h"

namespace arx::schedule {

using Rounds = Workload::Rounds;

static Rounds roundsOf(const Axis &A, const Op &Root) {
  auto IfKnown = [&](Value *V) {
    return V && !isDefinedBy(V, Root) ? V : nullptr;
  };
  if (A.runsOverVec())
    return {guessCount(A)};
  return {guessCount(A), IfKnown(A.Low), IfKnown(A.High)};
}

static Workload workOf(OpRange Ops, const Op &Root) {
  Workload Work;
  Work.Operations = static_cast<double>(Ops.size() + 1);
  for (const Op *O : Ops) {
    SmallVector<Rounds, 2> Counts = {{1}};
    if (O->Kind == OpKind::For)
      Counts = {roundsOf(axisOf(*O), Root)};
    else if (O->is(Trait::Spans))
      for (Value *Extent : O->axes())
        Counts.push_back(roundsOf({nullptr, nullptr, Extent}, Root));
    for (const Block *Inner : O->Blocks)
      if (O->Kind == OpKind::If || Inner == &O->body())
        Work.Blocks.emplace_back(workOf(Inner->Ops, Root)).Counts = Counts;
  }
  return Work;
}

/// The operations of all the runs. It is NaN if a count is.
static double operationsIn(const Workload &Work, double (*Count)(Rounds)) {
  double Sum = Work.Operations;
  for (const Workload &Inner : Work.Blocks)
    Sum += operationsIn(Inner, Count);
  for (const Rounds R : Work.Counts)
    Sum *= Count(R);
  return Sum;
}

void weigh(const Planner &Plans, NestPlan &P) {
  // With no work, no test at run time asks for a thread.
  if (Plans.Source.KeepsExceptions)
    return;
  P.Work = workOf(P.Ops, P.root());
  P.OperationTime =
      P.Cost / operationsIn(P.Work, [](Rounds R) { return R.Assumed; });
  for (const Axis &A : P.Loops->Axes)
    P.Work.Counts.push_back(roundsOf(A, P.root()));
}

/// NaN unless it is a constant.
static double constantRounds(Rounds R) {
  if (!R.High)
    return R.Assumed;
  const std::optional<int64_t> Count =
      Axis{nullptr, R.Low, R.High}.constantCount();
  return Count ? static_cast<double>(*Count)
               : std::numeric_limits<double>::quiet_NaN();
}

constexpr StringRef TooSmall = "it is too small";

StringRef findNoThreads(const Planner &Plans, ArrayRef<const NestPlan *> Nests,
                        Setting Around, size_t Axes) {
  if (Plans.Source.KeepsExceptions)
    return "floating-point exceptions are observed";
  // A task that was run whole, for want of iterations, may still share a plane.
  if (!Around.Widens || Around.Crowd > 1 || (Around.IsInTask && Axes <= 1))
    return SharedOutside;
  double Time = 0;
  for (const NestPlan *P : Nests)
    Time += operationsIn(P->Work, constantRounds) * P->OperationTime;
  return Time < Plans.shrunk(tuning::ConstantWork) ? TooSmall : StringRef();
}

static bool isOneTile(const Tiling &T) {
  auto IsCovered = [&](const auto &Numbered) {
    const auto &[K, A] = Numbered;
    if (!T.isColumn(K))
      return A.isAtMost(T.tileAlong(K));
    return T.masksAll() || T.constantColumns().value_or(INT64_MAX) <= T.width();
  };
  return !T.HasPanels && all_of(enumerate(T.Loops->Axes), IsCovered);
}

void chooseThreads(const Planner &Plans, NestPlan &P, Setting Around) {
  P.NoThreads = findNoThreads(
      Plans, &P, Around, P.reduces() ? 1 : P.Loops->Axes.size() - P.Merged);
  if (P.NoThreads.empty() && !P.reduces() && isOneTile(P))
    P.NoThreads = TooSmall;
  if (!P.NoThreads.empty())
    return;
  P.Threads.emplace();
  if (P.Blocked && P.Row)
    P.Threads = {Plans.shrunk(tuning::MinTilesPerPacking),
                 Plans.shrunk(tuning::KeptTilesPerPacking)};
}

} // namespace arx::schedule
