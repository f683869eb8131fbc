// Gathers perfectly nested loops into one space of iterations.

#include "Schedule/Nest.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"

using namespace llvm;

namespace arx::loops {

/// One tile can hold this many rounds of a loop.
constexpr int64_t MaxTinyRounds = 4;

std::optional<int64_t> Axis::constantCount() const {
  const std::optional<int64_t> From = Low ? Low->asInt() : 0;
  const std::optional<int64_t> To = High->asInt();
  int64_t Count = 0;
  if (!From || !To || SubOverflow(*To, *From, Count))
    return std::nullopt;
  return std::max<int64_t>(Count, 0);
}

Axis axisOf(const Op &For) {
  Value *Low = isInt(For.Operands[0], 0) ? nullptr : For.Operands[0];
  return {For.body().Params[0], Low, For.Operands[1]};
}

static bool isRank(const Value *V, unsigned Depth = 0) {
  if (V->definedBy(OpKind::VecLength))
    return true;
  return V->Def && Depth < 4 &&
         is_contained({OpKind::Add, OpKind::Sub, OpKind::Min, OpKind::Max},
                      V->Def->Kind) &&
         all_of(
             V->Def->Operands,
             [&](const Value *Part) {
               return llvm::isInt<5>(Part->asInt().value_or(INT64_MAX)) ||
                      isRank(Part, Depth + 1);
             });
}

bool Axis::runsOverVec() const { return isRank(High); }

/// Whether the last operation of `Outer` is a loop of the same sort, which
/// supplies its results and has the same bounds in every iteration.
static bool endsInSameLoop(const Prepared &P, const Op &Root, const Op &Outer) {
  const arx::Block &Body = Outer.body();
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
  return afterOuterAxes(Inner) == afterOuterAxes(Root) &&
         all_of(Root.Results, [&](const Value *Total) {
           const std::optional<OpKind> Kind = combinerOf(Root, Total->Index);
           return Kind && Kind == combinerOf(Inner, Total->Index);
         });
}

/// Whether `O` can as well run in every iteration of the loop that follows it.
static bool canSink(const Prepared &P, const Op &O, const Effects &Inside) {
  if (O.Kind != OpKind::Select)
    return isPure(O.Kind) || isAudit(O) ||
           (O.Kind == OpKind::VecBuild && effectsOf(O).Reads.empty());
  return none_of(Inside.Writes, [&](const Value *Written) {
    return mayOverlap(*P.Copy, Written, rootOf(O.Operands[0]));
  });
}

static bool isTiny(const Op &Loop) {
  return extentsOf(Loop).size() == 1 &&
         extentsOf(Loop)[0]->asInt().value_or(INT64_MAX) <= MaxTinyRounds;
}

bool sinksIntoTile(const Op &O, const Op &Inner) {
  return Inner.Kind == OpKind::Imap && isTiny(Inner) &&
         !anyInside(&O, [](const Op &Step) {
           return !isPure(Step.Kind) && !isAudit(Step) &&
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
                                 ? operandsFrom(*N.Root, N.Axes.size())
                                 : extentsOf(Loop);
  for (auto [I, Extent] : zip(Index, Extents))
    N.Axes.push_back({I, nullptr, Extent});
}

static void addDestination(Module &M, Nest &N) {
  Values Extents;
  Values Operands = {nullptr, N.Results[0]};
  for (const Axis &A : N.Axes) {
    Extents.push_back(A.High);
    Operands.push_back(A.Index);
  }
  const auto Ty = arx::Type::array(N.Results[0]->Ty.Element,
                                   static_cast<int>(Extents.size()));
  Operands[0] = N.Destination =
      M.newOp({.Kind = OpKind::Imap}, Extents, Ty)->result();
  N.Ops.push_back(
      M.newOp({.Kind = OpKind::Store, .Where = N.Root->Where}, Operands, {}));
  N.Results.clear();
}

const Op *guardOf(const Nest &N) {
  const Op *If = N.Ops.empty() ? nullptr : N.Ops.back();
  if (!If || If->Kind != OpKind::If || If->Results != N.Results ||
      !If->Blocks[1]->Ops.empty())
    return nullptr;
  return afterOuterAxes(*N.Root) == ValueRange(If->Blocks[1]->Results)
             ? If
             : nullptr;
}

OpList accessesAlongLastAxis(const Nest &N) {
  OpList Accesses;
  walk(N.Ops, [&](const Op &O) {
    if (isAccess(O) && !indexOf(O).empty() &&
        O.Operands.back() == N.Axes.back().Index)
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
    const bool MayShift = Count == 1 && N.Axes.back().constantCount().value_or(
                                            INT64_MAX) <= MaxTinyRounds;
    // The uses of the index and its shifts, less those that are in place.
    SmallDenseMap<const Value *, size_t> Left = {{A.Index, Uses[A.Index]}};
    auto IsInPlace = [&](const Op *Access) {
      const ValueRange Index = indexOf(*Access);
      if (Index.size() <= Count || isDefinedBy(Access->Operands[0], *N.Root))
        return false;
      for (const Value *V = Index.rbegin()[Count];;
           V = V->Def->Operands[V->definedBy(OpKind::Add) &&
                                V->Def->Operands[1] == A.Index]) {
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

Nest nestOf(Module &M, const Prepared &P, const Op &Root) {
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

} // namespace arx::loops
