// Gives a nest further plans, for when its rows or columns turn out to be few,
// as in a product of a matrix and one vector.

#include "Schedule/Plan.h"

using namespace llvm;

namespace arx::loops {

/// How much faster a plan must be to be worth its code.
constexpr double Gain = 1.8;
constexpr size_t MaxOps = 100;

/// Whether `O` is a loop that may be long though `Short` is small.
static bool isLongLoop(const Op &O, const Value *Short) {
  if (O.Kind != OpKind::For && O.Kind != OpKind::Reduce)
    return false;
  return any_of(O.Kind == OpKind::For ? ValueRange(O.Operands).take_front(2)
                                      : extentsOf(O),
                [&](const Value *V) { return !V->isConstant() && V != Short; });
}

/// Adds a plan for when the axis turns out to be short, if that is far faster.
static void addAlternative(Planner &Plans, Plan &Usual, unsigned Axis) {
  const Nest &N = *Usual.Loops;
  const bool IsColumn = Axis == Usual.Column;
  const bool HasLongLoop = anyInside(
      N.Ops, [&](const Op &O) { return isLongLoop(O, N.Axes[Axis].High); });
  // A short axis wastes little time unless something else is long, and a short
  // tile of rows little unless each element is a loop.
  auto IsUnknown = [](const loops::Axis &A) { return !A.constantCount(); };
  if (!IsUnknown(N.Axes[Axis]) || (IsColumn && Usual.Merged) ||
      (!HasLongLoop && (!IsColumn || count_if(N.Axes, IsUnknown) < 2)))
    return;
  const int64_t Typical = IsColumn ? 3 : 2;
  Plan Other = searchPlans(Plans, N, MaxAccumulators, Brevity{Axis, Typical});
  // Without a long loop, gathers and tiles gain too little for their code.
  if (!HasLongLoop && !Other.masksAll() &&
      (Other.Lanes > 1 || anyInside(N.Ops, isLoop)))
    return;
  auto Wins = [&](int64_t Count, double By) {
    const Brevity Case = {Axis, Count};
    return By * estimate(Plans, Other, Case).Time <
           estimate(Plans, Usual, Case).Time;
  };
  int64_t Most = Wins(Typical, Gain) ? Typical : 1;
  if (Most == 1 && !(HasLongLoop && Wins(1, Gain)))
    return;
  const int64_t Limit = IsColumn ? 6 * Usual.Lanes : Usual.Rows - 1;
  while (Most < Limit && Wins(Most + 1, 1.1))
    Most += Most < Usual.Lanes ? 1 : Usual.Lanes;
  Other.Brief = {Axis, Most};
  Usual.Alternatives.push_back(std::move(Other));
}

void addAlternatives(Planner &Plans, Plan &Usual) {
  const Op &Root = *Usual.Loops->Root;
  if (Root.Parent != Plans.Source.Copy->Body || Root.Kind == OpKind::Reduce ||
      Usual.Lanes == 1 || Plans.IsRare || countOps(Root.body()) > MaxOps)
    return;
  addAlternative(Plans, Usual, Usual.Column);
  if (Usual.Row)
    addAlternative(Plans, Usual, *Usual.Row);
}

} // namespace arx::loops
