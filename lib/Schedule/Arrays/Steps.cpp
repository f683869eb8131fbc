// Recognises the time steps of a stencil: a loop whose body is a series of
// sweeps, in which each row depends only on nearby rows of earlier sweeps.

#include "Analysis/Invariance.h"
#include "Analysis/Memory/Aliasing.h"
#include "Schedule/Planner.h"
#include <numeric>

namespace arx::schedule {

namespace {

class StepFinder {
public:
  StepFinder(Planner &Plans, const Op &For)
      : Plans(Plans), Places(Plans.Plan.Places), For(For),
        Whole(effectsOf(For)) {}

  std::optional<StepPlan> find() {
    if (Whole.MayFail || Plans.Source.KeepsExceptions ||
        writesAnAlias(*Plans.Source.Copy, Whole) ||
        !all_of(seq(For.Results.size()),
                [&](size_t Place) { return carriesSimply(Place); }))
      return std::nullopt;
    StepPlan Found = {.Height = stripHeight(Plans, 1),
                      .MaxStrips = tuning::MaxStrips,
                      .RoundBytes = Plans.Target.L2Bytes / tuning::CacheParts,
                      .MaxSweeps = Plans.shrunk(tuning::MaxSweeps),
                      .WedgeParts = tuning::WedgeParts};
    for (const Op *O : For.body().Ops) {
      if (O->Kind == OpKind::Assign && Places.isDone(*O))
        continue;
      if (isScalar(*O))
        Found.Scalars.push_back(O);
      else if (!addStage(*O, Found))
        return std::nullopt;
    }
    if (!Plans.Source.mayRepeat(Found.Scalars) ||
        all_of(Found.Stages, [](const Stage &S) { return S.Reaches.empty(); }))
      return std::nullopt;
    return Found;
  }

private:
  bool changes(Value *Array) const {
    Value *Root = rootOf(Array);
    return Whole.Writes.contains(Root) || definingBlock(Root) == &For.body();
  }

  bool isDense(Value *Array) const {
    return Array == rootOf(Array) && Array->Ty.Rank >= 1 &&
           !Plans.Source.Strided.contains(Array);
  }

  /// Whether an array has as many rows in each step as in the first.
  bool hasFixedRows(Value *Array) const {
    return Array->Owner != &For.body() ||
           !isDefinedBy(traceShape(For.Results[Array->Index - 1], 0).From, For);
  }

  /// Whether each step makes a variable anew by an Imap, and only reads the old
  /// value; or else leaves it, or swaps it with one other.
  bool carriesSimply(size_t Place) const {
    const Carried Parts = carriedBy(For);
    Value *Initial = Parts.Initial[Place];
    Value *Next = Parts.Next[Place];
    if (const size_t Other = partnerOf(For, Place); Other < Parts.Next.size())
      return Next->Ty.Rank >= 1 && partnerOf(For, Other) == Place;
    return Next->definedBy(OpKind::Imap) && Next->Def->Parent == &For.body() &&
           count(Parts.Next, Next) == 1 && isDense(Initial) &&
           !changes(Initial) && none_of(For.body().Ops, [&](const Op *O) {
             return effectsOf(*O).Writes.contains(Parts.Params[Place]);
           });
  }

  bool isScalar(const Op &O) const {
    return isAudit(O) || (O.is(Trait::Pure) && O.result()->Ty.isScalar()) ||
           (O.Kind == OpKind::Select && !changes(O.array()));
  }

  bool addStage(const Op &O, StepPlan &Steps) {
    Stage &S = Steps.Stages.emplace_back();
    S.Sweep = &O;
    if (O.Kind == OpKind::Assign)
      return all_of(O.Operands, [&](Value *V) { return isDense(V); }) &&
             any_of(O.Operands, [&](Value *V) { return hasFixedRows(V); });
    if (O.Kind == OpKind::Reduce || !isNest(Plans.Source, O) ||
        Places.isInWindow(O) || !Places[O].Producers.empty())
      return false;
    if (Value *Target = Places[O].Target;
        !all_of(O.Operands,
                [&](const Value *V) { return isInvariant(V, For); }) ||
        (O.Kind == OpKind::Imap && !isDense(Target ? Target : O.result())))
      return false;
    const Tiling &T = Plans.tilingFor(O, {});
    const Axis &Rows = T.Loops->Axes.front();
    if (T.HasPanels ||
        Plans.isBelow(Rows.constantCount(), tuning::MinSkewedRows))
      return false;
    Steps.Height.Granule =
        std::lcm<int64_t>(Steps.Height.Granule, T.tileAlong(0));
    if (T.Column == 0)
      Steps.SkewGranule = std::max<int64_t>(Steps.SkewGranule, T.Lanes);

    // An array that changes may only be accessed, and only near the row.
    size_t Uses = 0;
    forEachUse(O, [&](Value *V) { Uses += V->Ty.isArray() && changes(V); });
    const bool Strays = anyInside(&O, [&](const Op &Access) {
      if (!isAccess(Access) || !changes(Access.array()))
        return false;
      if (!isDense(Access.array()) || Access.Flat)
        return true;
      const auto Terms = distanceFrom(Rows.Index, Access.index().front(), For);
      if (Terms)
        S.Reaches.push_back({Access.Kind == OpKind::Store, *Terms});
      return !Terms;
    });
    return !Strays && S.Reaches.size() == Uses;
  }

  Planner &Plans;
  const Placement &Places;
  const Op &For;
  const Effects Whole;
};

} // namespace

std::optional<StepPlan> planSteps(Planner &Plans, const Op &For) {
  if (For.Kind != OpKind::For || For.Parent != Plans.Source.Copy->Body ||
      isNest(Plans.Source, For))
    return std::nullopt;
  return StepFinder(Plans, For).find();
}

} // namespace arx::schedule
