// Gathers perfectly nested loops into one space of iterations.

#include "Schedule/Tiles/Nest.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Schedule/Tuning.h"
#include <functional>

namespace arx::schedule {

using tuning::MaxTinyRounds;

std::optional<int64_t> Axis::constantCount() const {
  const std::optional<int64_t> From = Low ? Low->asInt() : 0;
  const std::optional<int64_t> To = High->asInt();
  int64_t Count = 0;
  if (!From || !To || SubOverflow(*To, *From, Count))
    return std::nullopt;
  return std::max<int64_t>(Count, 0);
}

Axis axisOf(const Op &For) {
  Value *Low = isInt(For.low(), 0) ? nullptr : For.low();
  return {For.body().Params.front(), Low, For.high()};
}

Values boundsOf(const Op &O) {
  if (O.Kind == OpKind::For)
    return {O.low(), O.high()};
  return O.Kind == OpKind::Reduce ? Values(O.axes()) : Values();
}

bool Axis::runsOverVec() const {
  // No rank is above the default `max_rank`.
  constexpr unsigned RankBits = 5;
  auto IsRank = [](const Value *V) {
    return V->definedBy(OpKind::VecLength) ||
           llvm::isInt<RankBits>(V->asInt().value_or(INT64_MAX));
  };
  return !High->isConstant() && isComputedFrom(High, IsRank, [](const Op &O) {
    return O.Kind == OpKind::Add || O.Kind == OpKind::Sub ||
           O.is(Trait::Chooses);
  });
}

bool isNest(const NativeCode &P, const Op &O) {
  if (O.Kind == OpKind::For)
    return O.Results.empty() && isIndependent(*P.Copy, O);
  return O.is(Trait::Spans);
}

/// Whether the last operation of `Outer` is a loop of the same sort, which
/// supplies its results and has the same bounds in every iteration.
static bool endsInSameLoop(const NativeCode &P, const Op &Root,
                           const Op &Outer) {
  const Block &Body = Outer.body();
  if (Body.Ops.empty())
    return false;
  const Op &Inner = *Body.Ops.back();
  if (Inner.Kind != Root.Kind || Inner.Results != Body.Results)
    return false;
  if (Root.Kind == OpKind::Imap)
    return !Root.result()->Ty.isAnyRank();
  if (any_of(Inner.Operands, [&](Value *V) { return isDefinedBy(V, Root); }))
    return false;
  if (Root.Kind == OpKind::For)
    return isIndependent(*P.Copy, Inner);
  return Inner.neutral() == Root.neutral() &&
         all_of(Root.Results, [&](const Value *Total) {
           const std::optional<OpKind> Kind = combinerOf(Root, Total->Index);
           return Kind && Kind == combinerOf(Inner, Total->Index);
         });
}

/// Whether `O` can as well run in every iteration of the loop that follows it.
static bool canSink(const NativeCode &P, const Op &O, const Effects &Inside) {
  if (O.Kind != OpKind::Select)
    return O.is(Trait::Pure) || isAudit(O) ||
           (O.Kind == OpKind::VecBuild && effectsOf(O).Reads.empty());
  return !mayOverlap(*P.Copy, Inside.Writes.getArrayRef(),
                     ValueRange(rootOf(O.array())));
}

static bool isTiny(const Op &Loop) {
  return Loop.axes().size() == 1 &&
         Loop.axes()[0]->asInt().value_or(INT64_MAX) <= MaxTinyRounds;
}

bool sinksIntoTile(const Op &O, const Op &Inner) {
  return Inner.Kind == OpKind::Imap && isTiny(Inner) &&
         !anyInside(&O, [](const Op &Step) {
           return !Step.is(Trait::Pure) && !isAudit(Step) &&
                  Step.Kind != OpKind::Select && Step.Kind != OpKind::If &&
                  (Step.Kind != OpKind::Reduce || !isTiny(Step));
         });
}

static void addAxes(Nest &N, const Op &Loop) {
  const Values &Index = Loop.body().Params;
  if (Loop.Kind == OpKind::For)
    return N.Axes.push_back(axisOf(Loop));
  // The extents of an inner Imap are also operands of the outermost.
  const ValueRange Extents = Loop.Kind == OpKind::Imap && &Loop != N.Root
                                 ? allAxes(*N.Root).drop_front(N.Axes.size())
                                 : Loop.axes();
  for (auto [I, Extent] : zip(Index, Extents))
    N.Axes.push_back({I, nullptr, Extent});
}

static void addDestination(Module &M, Nest &N) {
  const Values Extents(map_range(N.Axes, std::mem_fn(&Axis::High)));
  const auto Ty =
      Type::array(N.Results[0]->Ty.Element, static_cast<int>(Extents.size()));
  N.Destination = M.newOp({.Kind = OpKind::Imap}, Extents, Ty)->result();
  Values Operands = {N.Destination, N.Results[0]};
  append_range(Operands, map_range(N.Axes, std::mem_fn(&Axis::Index)));
  N.Ops.push_back(
      M.newOp({.Kind = OpKind::Store, .Where = N.Root->Where}, Operands, {}));
  N.Results.clear();
}

const Op *guardOf(const Nest &N) {
  const Op *If = N.Ops.empty() ? nullptr : N.Ops.back();
  if (!If || If->Kind != OpKind::If || If->Results != N.Results ||
      !If->elseBlock().Ops.empty())
    return nullptr;
  return N.Root->neutral() == ValueRange(If->elseBlock().Results) ? If
                                                                  : nullptr;
}

OpList accessesAlongLastAxis(const Nest &N) {
  OpList Accesses;
  walk(N.Ops, [&](const Op &O) {
    if (isAccess(O) && !O.index().empty() &&
        O.index().back() == N.Axes.back().Index)
      Accesses.push_back(&O);
  });
  return Accesses;
}

static unsigned countMergeable(const Nest &N) {
  const OpList Accesses = accessesAlongLastAxis(N);
  DenseMap<const Value *, size_t> Uses;
  for (const Op *O : N.Ops)
    forEachUse(*O, [&](const Value *V) { ++Uses[V]; });
  for (const Value *V : N.Results)
    ++Uses[V];

  unsigned Count = 0;
  for (const Axis &A : reverse(N.Axes)) {
    // Short records merge even under a stencil, where a tile of rows would lose
    // more by their few lanes than it gains.
    const bool MayShift = Count == 1 && N.Axes.back().isAtMost(MaxTinyRounds);
    // The uses of the index and its shifts, less those that are in place.
    SmallDenseMap<const Value *, size_t> Left = {{A.Index, Uses[A.Index]}};
    auto IsInPlace = [&](const Op *Access) {
      const ValueRange Index = Access->index();
      if (Index.size() <= Count || isDefinedBy(Access->array(), *N.Root))
        return false;
      for (const Value *V = Index.rbegin()[Count];;
           V = V->definedBy(OpKind::Add) && V->Def->rhs() == A.Index
                   ? V->Def->rhs()
                   : V->Def->lhs()) {
        const auto [Own, IsNew] = Left.try_emplace(V, Uses[V]);
        --Own->second;
        if (!IsNew)
          return true;
        if (!MayShift ||
            (!V->definedBy(OpKind::Add) && !V->definedBy(OpKind::Sub)))
          return false;
      }
    };
    if (A.Low || !all_of(Accesses, IsInPlace) ||
        !all_of(make_second_range(Left), [](size_t Rest) { return Rest == 0; }))
      break;
    ++Count;
  }
  return Count && !Accesses.empty() ? Count - 1 : 0;
}

Nest nestOf(Module &M, const NativeCode &P, const Op &Root) {
  Nest N;
  N.Root = &Root;
  const Effects Inside = effectsOf(Root);
  const Op *Loop = &Root;
  while (true) {
    addAxes(N, *Loop);
    const OpRange Ops = Loop->body().Ops;
    if (!endsInSameLoop(P, Root, *Loop) ||
        !all_of(Ops.drop_back(), [&](const Op *O) {
          return P.mayRepeat(O) && !effectsOf(*O).MayFail &&
                 (canSink(P, *O, Inside) || sinksIntoTile(*O, *Ops.back()));
        }))
      break;
    append_range(N.Ops, Ops.drop_back());
    Loop = Ops.back();
  }
  append_range(N.Ops, Loop->body().Ops);
  N.Results = Loop->body().Results;
  if (Root.Kind == OpKind::Imap && N.Results[0]->Ty.isScalar())
    addDestination(M, N);
  if (Root.Kind != OpKind::Imap || N.Destination)
    N.Mergeable = countMergeable(N);
  return N;
}

} // namespace arx::schedule
