// Splits a loop's body into sweeps, and bounds how far each reaches.

#include "Schedule/Steps.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Schedule/Placement.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace arx::loops {

/// Fewer rows leave no room for a skew, or for threads.
constexpr int64_t MinRows = 64;
/// Of the expressions that are followed.
constexpr unsigned MaxDepth = 5;

/// The operation's kind, but Min or Max for a Pick that amounts to one.
static OpKind meaningOf(const Op &O) {
  const Op *Test = O.Kind == OpKind::Pick ? O.Operands[0]->Def : nullptr;
  if (!Test || (Test->Kind != OpKind::Lt && Test->Kind != OpKind::Le))
    return O.Kind;
  if (equal(Test->Operands, operandsFrom(O, 1)))
    return OpKind::Min;
  return equal(reverse(Test->Operands), operandsFrom(O, 1)) ? OpKind::Max
                                                            : O.Kind;
}

namespace {

class StepFinder {
public:
  StepFinder(Planner &Plans, const Placement &Places, const Op &For)
      : Plans(Plans), Places(Places), For(For), Whole(effectsOf(For)) {}

  std::optional<Steps> find() {
    if (Whole.MayFail || Plans.Source.KeepsExceptions || writesOverlap() ||
        !all_of(seq(For.Results.size()),
                [&](size_t Place) { return carriesSimply(Place); }))
      return std::nullopt;
    Steps Found;
    for (const Op *O : For.body().Ops) {
      if (O->Kind == OpKind::Assign && Places.isDone(*O))
        continue;
      if (isScalar(*O))
        Found.Scalars.push_back(O);
      else if (!addStage(*O, Found.Stages.emplace_back()))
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

  /// Whether it can be computed before the loop.
  bool isFixed(const Value *V, unsigned Depth = 0) const {
    return !isDefinedBy(V, For) ||
           (V->Def && Depth < MaxDepth && isTotal(*V->Def) &&
            all_of(
                V->Def->Operands,
                [&](const Value *X) { return isFixed(X, Depth + 1); }));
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

  bool writesOverlap() const {
    return any_of(Whole.Writes, [&](const Value *Written) {
      return any_of(concat<Value *const>(Whole.Reads, Whole.Writes),
                    [&](const Value *Other) {
                      return Other != Written &&
                             mayOverlap(*Plans.Source.Copy, Written, Other);
                    });
    });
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
    return isAudit(O) || (isPure(O.Kind) && O.result()->Ty.isScalar()) ||
           (O.Kind == OpKind::Select && !changes(O.Operands[0]));
  }

  /// Adds terms that bound `|V|`.
  bool boundOffset(Value *V, Reach &R, unsigned Depth) const {
    if (isFixed(V)) {
      R.Terms.push_back({Distance::Form::Offset, V});
      return true;
    }
    ValueRange Parts;
    if (V->definedBy(OpKind::Add) || V->definedBy(OpKind::Sub))
      Parts = V->Def->Operands;
    else if (const Op *Loop = V->Owner ? V->Owner->Parent : nullptr;
             Loop && Loop->Kind == OpKind::Reduce && V->Owner == &Loop->body())
      Parts = extentsOf(*Loop).slice(V->Index, 1);
    else if (Loop && Loop->Kind == OpKind::For && Loop != &For && V->Index == 0)
      Parts = ValueRange(Loop->Operands).take_front(2);
    return !Parts.empty() && Depth < MaxDepth &&
           all_of(
               Parts, [&](Value *X) { return boundOffset(X, R, Depth + 1); });
  }

  /// Adds terms that bound `|V - Row|`.
  bool boundDistance(Value *V, const Value *Row, Reach &R,
                     unsigned Depth = 0) const {
    if (V == Row)
      return true;
    if (!V->Def || Depth == MaxDepth)
      return false;
    const OpKind Kind = meaningOf(*V->Def);
    const bool Limits = Kind == OpKind::Min || Kind == OpKind::Max;
    if (!Limits && Kind != OpKind::Add && Kind != OpKind::Sub)
      return false;
    const ValueRange Pair = ValueRange(V->Def->Operands).take_back(2);
    for (unsigned Side = 0; Side < (Kind == OpKind::Sub ? 1 : 2); ++Side) {
      Reach Tried = R;
      Value *Other = Pair[1 - Side];
      if (Limits)
        Tried.Terms.push_back({Kind == OpKind::Max ? Distance::Form::Floor
                                                   : Distance::Form::Ceiling,
                               Other});
      if ((Limits ? isFixed(Other) : boundOffset(Other, Tried, Depth)) &&
          boundDistance(Pair[Side], Row, Tried, Depth + 1)) {
        R = std::move(Tried);
        return true;
      }
    }
    return false;
  }

  bool addStage(const Op &O, Stage &S) {
    S.Sweep = &O;
    if (O.Kind == OpKind::Assign)
      return all_of(O.Operands, [&](Value *V) { return isDense(V); }) &&
             any_of(O.Operands, [&](Value *V) { return hasFixedRows(V); });
    if (O.Kind == OpKind::Reduce || !isNest(Plans.Source, O) ||
        Places.Deferred.contains(&O) || Places.Producers.contains(&O))
      return false;
    if (Value *Target = Places.Into.lookup(&O);
        !all_of(O.Operands, [&](const Value *V) { return isFixed(V); }) ||
        (O.Kind == OpKind::Imap && !isDense(Target ? Target : O.result())))
      return false;
    const Plan &P = Plans.planFor(O, {});
    const Axis &Rows = P.Loops->Axes.front();
    if (P.HasPanels || Rows.constantCount().value_or(MinRows) <
                           Plans.Target.shrunk(MinRows, 4))
      return false;

    // An array that changes may only be accessed, and only near the row.
    size_t Uses = 0;
    forEachUse(O, [&](Value *V) { Uses += V->Ty.isArray() && changes(V); });
    const bool Strays = anyInside(&O, [&](const Op &Access) {
      if (!isAccess(Access) || !changes(Access.Operands[0]))
        return false;
      Reach &R = S.Reaches.emplace_back();
      R.Writes = Access.Kind == OpKind::Store;
      return !isDense(Access.Operands[0]) || isPositional(Access) ||
             !boundDistance(indexOf(Access)[0], Rows.Index, R);
    });
    return !Strays && S.Reaches.size() == Uses;
  }

  Planner &Plans;
  const Placement &Places;
  const Op &For;
  const Effects Whole;
};

} // namespace

size_t partnerOf(const Op &For, size_t Place) {
  const Carried Parts = carriedBy(For);
  return find(Parts.Params, Parts.Next[Place]) - Parts.Params.begin();
}

std::optional<Steps> findSteps(Planner &Plans, const Placement &Places,
                               const Op &For) {
  if (For.Kind != OpKind::For || For.Parent != Plans.Source.Copy->Body ||
      isNest(Plans.Source, For))
    return std::nullopt;
  return StepFinder(Plans, Places, For).find();
}

} // namespace arx::loops
