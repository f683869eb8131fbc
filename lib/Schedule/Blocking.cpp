// Decides which reductions are cut into cache blocks, and what is packed.
//
// Where rows share values, as in any product of matrices, a panel of those
// values is packed to stay in the second cache while the rows pass by. Where
// they do not, as in sums of columns, short blocks make memory be read row by
// row.

#include "Analysis/Memory/Effects.h"
#include "Schedule/Plan.h"

using namespace llvm;

namespace arx::loops {

/// Shorter reductions, and fewer rows, stay in cache as they are.
constexpr int64_t MinDepth = 64;
constexpr int64_t MinRows = 16;
/// The rows of memory that are read side by side.
constexpr int64_t Streams = 8;
constexpr int64_t PackedDepth = 1024;

/// Whether a count is a constant below a threshold.
static bool isBelow(std::optional<int64_t> Count, int64_t Threshold,
                    const Planner &Plans) {
  return Count && *Count < Plans.Target.shrunk(Threshold, 4);
}

/// The one reduction of the body, if all before it can be repeated for each
/// block.
static const Op *findReduction(const Planner &Plans, const Plan &P) {
  const auto *First = find_if(P.Ops, [](const Op *O) {
    const Effects Own = effectsOf(*O);
    return anyInside(O, isLoop) || Own.MayFail || !Own.Writes.empty();
  });
  if (First == P.Ops.end() || (*First)->Kind != OpKind::Reduce)
    return nullptr;
  const Op &Reduce = **First;
  if (!Plans.Source.mayRepeat(P.Hoisted) ||
      !Plans.Source.mayRepeat(OpRange(P.Ops.begin(), First)))
    return nullptr;
  const Effects Own = effectsOf(Reduce);
  if (Reduce.body().Params.size() != 1 || Own.MayFail || !Own.Writes.empty() ||
      anyInside(Reduce.body().Ops, isLoop) ||
      isBelow(Reduce.Operands[0]->asInt(), MinDepth, Plans) ||
      any_of(Reduce.Operands,
             [&](const Value *V) { return isDefinedBy(V, *P.Loops->Root); }))
    return nullptr;
  return &Reduce;
}

static bool isContiguous(Slope S) {
  return S.Kind == Slope::Form::Switched || (S.isLinear() && S.Step == 1);
}

static std::optional<Blocking> pack(Planner &Plans, const Plan &P,
                                    const Op &Reduce) {
  const Nest &N = *P.Loops;
  const arx::Block &Body = Reduce.body();
  const Variation &Down = Plans.variation(N, N.Axes[*P.Row].Index);
  const Variation &Deeper = Plans.variation(N, Body.Params[0]);
  SmallSetVector<Value *, 4> Shared;
  auto Share = [&](Value *V) {
    if (V->Def && V->Def->Parent == &Body && !Down.varies(V) &&
        Deeper.varies(V) && V->Ty.Element != Scalar::Bool &&
        (*P.Along)[V].Kind == Slope::Form::Irregular)
      Shared.insert(V);
  };
  for (const Op *O : Body.Ops)
    if (Down.varies(*O))
      forEachUse(*O, Share);
  // A term that is the same in every row has nothing to gain from a tile.
  if (Shared.empty() || Shared.size() > 4 ||
      any_of(Body.Results, [&](Value *V) { return !Down.varies(V); }))
    return std::nullopt;

  Blocking Made = {&Reduce,
                   Plans.Target.shrunk(PackedDepth, 8),
                   Values(Shared.getArrayRef()),
                   {},
                   {}};
  OpList All(N.Ops.begin(), find(N.Ops, &Reduce));
  append_range(All, Body.Ops);
  Made.Packing = slice(All, Made.Packed, {});
  Made.Terms = slice(Body.Ops, Body.Results, Made.Packed, /*WithAudits=*/true);
  if (any_of(Made.Packing,
             [&](const Op *O) {
               return Down.varies(*O) || anyInside(O, isLoop) ||
                      (is_contained(Made.Terms, O) &&
                       !Plans.Source.mayRepeat(O));
             }) ||
      any_of(P.Hoisted, [](const Op *O) { return effectsOf(*O).MayFail; }))
    return std::nullopt;
  if (any_of(Made.Packing, [&](const Op *O) {
        return O->Kind == OpKind::Select && P.Along->varies(*O) &&
               !isContiguous(P.Along->ofAccess(*O)) &&
               isContiguous(Deeper.ofAccess(*O));
      }))
    Made.PackingRows = std::min(P.Lanes, 8U);
  return Made;
}

/// Whether the terms lie in rows of memory that are far apart.
static bool crossesRows(Planner &Plans, const Plan &P, const Op &Reduce) {
  const Variation &Deeper = Plans.variation(*P.Loops, Reduce.body().Params[0]);
  return anyInside(Reduce.body().Ops, [&](const Op &O) {
    if (O.Kind != OpKind::Select || !isContiguous(P.Along->ofAccess(O)))
      return false;
    const Slope S = Deeper.ofAccess(O);
    return S.Kind == Slope::Form::Scaled ||
           std::abs(S.Step) >= Plans.Target.shrunk(256, 8);
  });
}

void chooseBlocking(Planner &Plans, Plan &P) {
  if (P.Lanes == 1 || P.WithinRuns || P.Loops->Root->Kind == OpKind::Reduce)
    return;
  const Op *Reduce = findReduction(Plans, P);
  if (!P.Row) {
    if (Reduce && crossesRows(Plans, P, *Reduce))
      P.Blocked = {Reduce,
                   Plans.Target.shrunk(Streams, 2),
                   {},
                   {},
                   OpList(OpRange(Reduce->body().Ops))};
    P.HasPanels = P.Blocked.has_value();
    return;
  }
  const Axis &Row = P.Loops->Axes[*P.Row];
  if (isBelow(Row.constantCount(), MinRows, Plans))
    return;
  if (Reduce)
    P.Blocked = pack(Plans, P, *Reduce);
  // A loop that keeps its order is not packed, but its panel stays in cache
  // too.
  P.HasPanels =
      P.Blocked || any_of(P.Ops, [&](const Op *O) {
        return O->Kind == OpKind::For &&
               !isBelow(axisOf(*O).constantCount(), MinDepth, Plans) &&
               crossesRows(Plans, P, *O);
      });
}

} // namespace arx::loops
