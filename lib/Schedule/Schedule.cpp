// Places the arrays of a function, and then plans each loop from the outside
// in, in each way that it will be lowered.

#include "Schedule/Schedule.h"
#include "Analysis/Memory/Aliasing.h"
#include "Schedule/Planner.h"

namespace arx::schedule {

using Home = Storage::Home;

static void planOps(Planner &Plans, Scope &Loops, OpRange Ops, Setting Around);

/// Decides how the columns that whole tiles leave over are covered.
static NestPlan withTails(const Tiling &T) {
  NestPlan P;
  static_cast<Tiling &>(P) = T;
  P.MasksOnlyLast = P.Masks && P.IsLight && P.Vectors > 1 && !P.WithinRuns;
  // A clamp that acts would make a masked vector a gather.
  P.MasksBreaks = P.Masks && P.WithinRuns &&
                  all_of(P.WithinRuns->Breaks,
                         [](const Op *O) { return O->is(Trait::Compares); });
  return P;
}

static void planBody(Planner &Plans, NestPlan &P, Setting Inside) {
  Inside.Crowd *= P.Rows;
  planOps(Plans, P.Inner, P.Hoisted, Inside);
  Inside.Crowd *= P.Vectors;
  // Every element's sums must be added in the same order, whichever code the
  // bounds of a task happen to give it. So even a scalar tail has no vectors.
  Inside.Widens &= P.Lanes == 1;
  planOps(Plans, P.Inner, P.unblockedOps(), Inside);
}

static NestPlan planPacking(Planner &Plans, const Tiling &T) {
  const Blocking &Blocked = *T.Blocked;
  Nest &Loops = Plans.Plan.Nests.emplace_back();
  Loops.Root = Blocked.Reduce;
  Loops.Axes = {
      {Blocked.Reduce->body().Params.front(), nullptr, Blocked.count()},
      T.column()};
  Tiling Packing;
  Packing.Loops = &Loops;
  Packing.Ops = Blocked.Packing;
  Packing.Row = 0;
  Packing.Column = 1;
  Packing.Lanes = T.Lanes;
  Packing.Masks = T.Masks;
  Packing.Along = T.Along;
  Packing.Transposes = Blocked.PackingTransposes;
  if (Packing.Transposes)
    Packing.Rows = std::min(T.Lanes, tuning::MaxTransposedRows);
  else
    Packing.Vectors = T.Vectors;
  return withTails(Packing);
}

static void addPanels(Planner &Plans, NestPlan &P, Setting Around) {
  P.Panels = planPanels(Plans, P, Around);
  if (P.Blocked && P.Row)
    P.Panels->Packing = std::make_unique<NestPlan>(planPacking(Plans, P));
  if (std::optional<ChunkPlan> &Chunks = P.Panels->Chunks) {
    Tiling Narrow = P;
    Narrow.Vectors = 1;
    Chunks->Joining = std::make_unique<NestPlan>(withTails(Narrow));
    planBody(Plans, *Chunks->Joining, Around);
  }
}

/// Builds the element of an Imap of arrays in its place, if it has the shape of
/// that place by then. Any check that comes later may be what makes it so.
static void placeElement(Placement &Places, NestPlan &P) {
  const Op &Root = P.root();
  if (Root.Kind != OpKind::Imap || P.Loops->Results.empty())
    return;
  const Op *Inner = P.Loops->Results.front()->definedBy(OpKind::Imap);
  const auto Rest = make_range(find(P.Ops, Inner), P.Ops.end());
  if (Rest.empty())
    return;
  const bool HasSameExtents =
      !Root.result()->Ty.isAnyRank() &&
      allAxes(*Inner) == allAxes(Root).drop_front(P.Loops->Axes.size());
  if (!HasSameExtents &&
      any_of(Rest, [](const Op *O) { return effectsOf(*O).MayFail; }))
    return;
  P.Element = Inner;
  const bool MayStream = Places[Root].MayStream;
  Storage &Place = Places.Arrays[Inner->result()];
  Place.Kind = Home::Element;
  Place.MayStream = MayStream;
}

/// All but its threads and the loops inside.
static NestPlan planNest(Planner &Plans, const Tiling &T, Setting Around,
                         bool Streams) {
  NestPlan P = withTails(T);
  chooseStores(Plans, P, Around, Streams);
  if (P.HasPanels)
    addPanels(Plans, P, Around);
  if (P.reduces() || P.Blocked)
    P.Sums = planSums(Plans, P, Around.Crowd);
  weigh(Plans, P);
  placeElement(Plans.Plan.Places, P);
  return P;
}

static NestPlan &add(Scope &Loops, NestPlan P) {
  std::unique_ptr<NestPlan> &Place = Loops.Nests[&P.root()];
  Place = std::make_unique<NestPlan>(std::move(P));
  return *Place;
}

/// For a nest that runs all its iterations at once.
static void planWhole(Planner &Plans, Scope &Loops, const Op &Root,
                      Setting Around) {
  const Tiling &Usual = Plans.tilingFor(Root, Around);
  const bool Streams = Plans.Plan.Places[Root].MayStream && !Usual.Blocked;
  auto Complete = [&](const Tiling &T) {
    NestPlan P = planNest(Plans, T, Around, Streams);
    chooseThreads(Plans, P, Around);
    Setting Inside = Around;
    Inside.IsInTask |= P.Threads.has_value();
    Inside.IsStreamed |= Streams;
    planBody(Plans, P, Inside);
    return P;
  };
  NestPlan &P = add(Loops, Complete(Usual));
  for (const Tiling &Other : findAlternatives(Plans, Usual))
    P.Alternatives.push_back(Complete(Other));
}

/// For a nest that runs some of its rows at a time. It lacks its inner loops.
static NestPlan &addPart(Planner &Plans, Scope &Loops, const Op &Root,
                         Setting Around) {
  NestPlan P = planNest(Plans, Plans.tilingFor(Root, Around), Around,
                        /*Streams=*/false);
  P.NoThreads = SharedOutside;
  return add(Loops, std::move(P));
}

static void planStrips(Planner &Plans, Scope &Loops, const Op &Consumer,
                       Setting Around) {
  SmallVector<NestPlan *, 4> Parts = {&addPart(Plans, Loops, Consumer, Around)};
  for (const Op *Producer : OpList(Plans.Plan.Places[Consumer].Producers))
    Parts.push_back(&addPart(Plans, Loops, *Producer, Around));
  StripPlan &Strips = Parts.front()->Strips.emplace(
      StripPlan{stripHeight(Plans, Parts.front()->tileAlong(0)),
                tuning::MaxStripsPerWindow, std::nullopt});
  if (findNoThreads(Plans, Parts, Around, Consumer.result()->Ty.Rank).empty()) {
    Strips.Threads = {.Least = tuning::MinStripsPerTask};
    Around.IsInTask = true;
  }
  for (NestPlan *P : Parts)
    planBody(Plans, *P, Around);
}

static void planStages(Planner &Plans, Scope &Loops, const Op &For,
                       const StepPlan &Steps) {
  for (Value *Result : For.Results)
    if (partnerOf(For, Result->Index) == For.Results.size())
      Plans.Plan.Places.Arrays.try_emplace(
          Result,
          Storage{fitsOnStack(Plans, Result) ? Home::Stack : Home::Heap});
  const Setting InTask = {.IsInTask = true};
  for (const Stage &S : Steps.Stages) {
    if (S.Sweep->Kind == OpKind::Assign)
      continue;
    if (S.Sweep->Kind == OpKind::Imap) {
      Storage &Place = Plans.Plan.Places.Arrays[S.Sweep->result()];
      Place = {Place.Target ? Home::Target : Home::Steps, Place.Target};
    }
    planBody(Plans, addPart(Plans, Loops, *S.Sweep, InTask), InTask);
  }
}

static OrderPlan planOrder(const Function &F, const Op &For, Setting Around) {
  OrderPlan Order = {OrderPlan::Form::Rolled, {}};
  if (isUnrolled(For, Around.Crowd) &&
      all_of(For.Results, [](const Value *V) { return V->Ty.isScalar(); }))
    Order.Kind = OrderPlan::Form::Unrolled;
  else if (Around.Widens && !anyInside(For.body().Ops, isLoop))
    Order.Kind = OrderPlan::Form::LeftToTarget;
  if (!Around.Widens)
    return Order;
  if (isIndependent(F, For))
    Order.Reason = "each iteration needs a value from the one before";
  else if (For.Independent)
    Order.Reason = "its arrays may overlap";
  else
    Order.Reason = "its iterations are not proved independent";
  return Order;
}

static void planOps(Planner &Plans, Scope &Loops, OpRange Ops, Setting Around) {
  FunctionPlan &Plan = Plans.Plan;
  for (const Op *O : Ops) {
    if (Plan.Places.isInWindow(*O) || Plan.Places[*O].IsUnfilled)
      continue;
    if (!Plan.Places[*O].Producers.empty()) {
      planStrips(Plans, Loops, *O, Around);
    } else if (O->is(Trait::Spans) ||
               (Around.Widens && isNest(Plan.Source, *O))) {
      planWhole(Plans, Loops, *O, Around);
    } else if (std::optional<StepPlan> Steps = planSteps(Plans, *O)) {
      planStages(Plans, Loops, *O, Plan.Steps[O] = std::move(*Steps));
    } else {
      if (O->Kind == OpKind::For)
        Loops.InOrder[O] = planOrder(Plan.function(), *O, Around);
      for (const Block *Inner : O->Blocks)
        planOps(Plans, Loops, Inner->Ops, Around);
    }
  }
}

static void findUntested(FunctionPlan &Plan) {
  walk(Plan.function().Body->Ops, [&](const Op &O) {
    if (O.Kind == OpKind::If || O.Kind == OpKind::Loop)
      for (const Block *Inner : O.Blocks)
        if (runsWithoutLanes(*Inner) &&
            (O.Kind == OpKind::Loop ||
             countOps(*Inner) <= tuning::MaxUntestedOps))
          Plan.Untested.insert(Inner);
  });
}

static Thresholds thresholdsFor(const Planner &Plans) {
  using namespace tuning;
  const bool IsEntry = Plans.Source.Copy->Kind == Function::Role::Entry;
  return {.SharedWork = Plans.shrunk(SharedWork),
          .TaskWork = Plans.shrunk(TaskWork),
          .WakingWork = Plans.shrunk(WakingWork),
          .WholeRow = Plans.shrunk(WholeRow),
          .EnoughUnits = EnoughUnits,
          .SettledTerms = static_cast<int64_t>(
              llvm::bit_floor<uint64_t>(Plans.shrunk(SettledTerms))),
          .StackBytes = IsEntry ? EntryStack : InternalStack,
          .TaskStackBytes = InternalStack,
          .MaxStackArray = Plans.shrunk(MaxStackArray),
          .KeptBytes = Plans.Target.L2Bytes,
          .FarRowBytes = Plans.shrunk(FarTransposedRows)};
}

std::unique_ptr<FunctionPlan> planFunction(Module &M, Function &Native,
                                           const Machine &Target, bool IsRare) {
  auto Plan = std::make_unique<FunctionPlan>(Native);
  Planner Plans(M, *Plan, Target, IsRare);
  Plan->Limits = thresholdsFor(Plans);
  // Without mask registers, a masked store takes some processors as long as
  // twenty others.
  Plan->StoresInPieces = !Target.HasMaskRegisters;
  placeArrays(Plans);
  planOps(Plans, Plan->Loops, Plan->function().Body->Ops, {});
  findUntested(*Plan);
  return Plan;
}

} // namespace arx::schedule
