// Decides which reductions are cut into cache blocks, and what is packed.
//
// Where rows share values, as in any product of matrices, a panel of those
// values is packed to stay in the second cache while the rows pass by. Where
// they do not, as in sums of columns, short blocks make memory be read row by
// row.

#include "Analysis/DataFlow.h"
#include "Schedule/Planner.h"

namespace arx::schedule {

using namespace tuning;

/// The one reduction of the body, if all before it can be repeated for each
/// block.
static const Op *findReduction(const Planner &Plans, const Tiling &T) {
  const auto *First = find_if(T.Ops, [](const Op *O) {
    const Effects Own = effectsOf(*O);
    return anyInside(O, isLoop) || Own.MayFail || !Own.Writes.empty();
  });
  if (First == T.Ops.end() || (*First)->Kind != OpKind::Reduce)
    return nullptr;
  const Op &Reduce = **First;
  if (!Plans.Source.mayRepeat(T.Hoisted) ||
      !Plans.Source.mayRepeat(OpRange(T.Ops.begin(), First)))
    return nullptr;
  const Effects Own = effectsOf(Reduce);
  if (Reduce.body().Params.size() != 1 || Own.MayFail || !Own.Writes.empty() ||
      anyInside(Reduce.body().Ops, isLoop) ||
      Plans.isBelow(Reduce.axes().front()->asInt(), MinBlockedTerms) ||
      any_of(Reduce.Operands,
             [&](const Value *V) { return isDefinedBy(V, T.root()); }))
    return nullptr;
  return &Reduce;
}

static std::optional<Blocking> pack(Planner &Plans, const Tiling &T,
                                    const Op &Reduce) {
  const Nest &N = *T.Loops;
  const Block &Body = Reduce.body();
  const Variation &Down = Plans.variation(N, N.Axes[*T.Row].Index);
  const Variation &Deeper = Plans.variation(N, Body.Params[0]);
  SmallSetVector<Value *, 4> Shared;
  auto Share = [&](Value *V) {
    if (V->Def && V->Def->Parent == &Body && !Down.varies(V) &&
        Deeper.varies(V) && V->Ty.Element != Scalar::Bool &&
        (*T.Along)[V].Kind == Slope::Form::Irregular)
      Shared.insert(V);
  };
  for (const Op *O : Body.Ops)
    if (Down.varies(*O))
      forEachUse(*O, Share);
  // A term that is the same in every row has nothing to gain from a tile.
  if (Shared.empty() || Shared.size() > MaxPackedValues ||
      any_of(Body.Results, [&](Value *V) { return !Down.varies(V); }))
    return std::nullopt;

  Blocking Made = {&Reduce, Plans.shrunk(PackedTerms),
                   Values(Shared.getArrayRef())};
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
      any_of(T.Hoisted, [](const Op *O) { return effectsOf(*O).MayFail; }))
    return std::nullopt;
  Made.PackingTransposes = any_of(Made.Packing, [&](const Op *O) {
    return O->Kind == OpKind::Select && T.Along->varies(*O) &&
           !T.Along->ofAccess(*O).isContiguous() &&
           Deeper.ofAccess(*O).isContiguous();
  });
  return Made;
}

/// Whether the terms lie in rows of memory that are far apart.
static bool crossesRows(Planner &Plans, const Tiling &T, const Op &Reduce) {
  const Variation &Deeper = Plans.variation(*T.Loops, Reduce.body().Params[0]);
  return anyInside(Reduce.body().Ops, [&](const Op &O) {
    if (O.Kind != OpKind::Select || !T.Along->ofAccess(O).isContiguous())
      return false;
    const Slope S = Deeper.ofAccess(O);
    return S.Kind == Slope::Form::Scaled ||
           std::abs(S.Step) >= Plans.shrunk(FarRows);
  });
}

void chooseBlocking(Planner &Plans, Tiling &T) {
  if (T.Lanes == 1 || T.WithinRuns || T.reduces())
    return;
  const Op *Reduce = findReduction(Plans, T);
  if (!T.Row) {
    if (Reduce && crossesRows(Plans, T, *Reduce))
      T.Blocked = {.Reduce = Reduce,
                   .Depth = Plans.shrunk(StreamedTerms),
                   .Terms = OpList(OpRange(Reduce->body().Ops))};
    T.HasPanels = T.Blocked.has_value();
    return;
  }
  if (Plans.isBelow(T.row().constantCount(), MinPanelRows))
    return;
  if (Reduce)
    T.Blocked = pack(Plans, T, *Reduce);
  // A loop that keeps its order is not packed, but its panel stays in cache
  // too.
  T.HasPanels =
      T.Blocked || any_of(T.Ops, [&](const Op *O) {
        return O->Kind == OpKind::For &&
               !Plans.isBelow(axisOf(*O).constantCount(), MinBlockedTerms) &&
               crossesRows(Plans, T, *O);
      });
}

} // namespace arx::schedule
