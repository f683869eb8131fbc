// Chooses the tiling of a nest, by trying each axis and tile on the cost
// model.

#include "Analysis/Invariance.h"
#include "Schedule/Planner.h"

namespace arx::schedule {

using namespace tuning;

bool runsWithoutLanes(const Block &Body) {
  return !anyInside(Body.Ops, [](const Op &O) {
    if (O.Kind == OpKind::Cast)
      return isFloat(O.operand()->Ty.Element) &&
             isInteger(O.result()->Ty.Element);
    if (O.is(Trait::Shifts))
      return !O.rhs()->isConstant();
    return !O.is(Trait::Lanewise) && !isAccess(O) && !isAudit(O) &&
           O.Kind != OpKind::If;
  });
}

constexpr StringRef CombinesVecs =
    "a reduction's operator makes an index vector";

/// The totals that `O` combines may differ by lane, which a Vec cannot.
static bool combinesVecs(const Op &O) {
  return O.Kind == OpKind::Reduce &&
         anyInside(O.combine().Ops, [](const Op &Step) {
           return Step.Kind == OpKind::ShapeFits ||
                  any_of(Step.Results,
                         [](const Value *V) { return !V->Ty.isScalar(); });
         });
}

StringRef findObstacle(OpRange Ops, const Variation &Along) {
  StringRef Reason;
  auto Varies = [&](const Value *V) { return Along.varies(V); };
  auto Blocks = [&](const Op &O) -> StringRef {
    if (O.Kind == OpKind::Call)
      return "its body calls a function";
    if (O.Kind == OpKind::Assign)
      return "its body assigns a whole array";
    if (combinesVecs(O) && Along.varies(O))
      return CombinesVecs;
    for (const Value *V : concat<Value *const>(O.Operands, O.Results))
      if (!V->Ty.isScalar() && Varies(V))
        return V->Ty.isVec() ? "each iteration has its own index vector"
                             : "each iteration has its own array";
    if (any_of(boundsOf(O), Varies) ||
        (O.Kind == OpKind::ShapeFits && any_of(O.axes(), Varies)))
      return "the bounds of an inner loop depend on its index";
    return {};
  };
  anyInside(Ops, [&](const Op &O) { return !(Reason = Blocks(O)).empty(); });
  return Reason;
}

/// The tiling with one lane and no tile.
static Tiling alongAxis(Planner &Plans, const Nest &N, unsigned Column) {
  Tiling T;
  T.Loops = &N;
  T.Column = Column;
  T.Merged = Column + 1 == N.Axes.size() ? N.Mergeable : 0;
  T.Along = &Plans.variation(N, T.column().Index);
  auto Stays = [&](const Op &O) {
    return T.Along->varies(O) || O.Kind == OpKind::Call;
  };
  T.Hoisted =
      invariantsOf(*Plans.Source.Copy, N.Ops, T.column().Index, Stays).Movable;
  const SmallPtrSet<const Op *, 8> Moved(from_range, T.Hoisted);
  copy_if(N.Ops, std::back_inserter(T.Ops),
          [&](const Op *O) { return !Moved.contains(O); });
  T.Obstacle =
      combinesVecs(*N.Root) ? CombinesVecs : findObstacle(T.Ops, *T.Along);
  return T;
}

/// The lanes that fill a register with the widest data. Indices do not count.
static unsigned fullLanes(const Tiling &T, const Machine &Target) {
  unsigned Widest = CHAR_BIT;
  auto Count = [&](const Value *V) {
    if (V->Ty.isScalar())
      Widest = std::max(Widest, bitWidth(V->Ty.Element));
  };
  for_each(T.Loops->Results, Count);
  walk(T.Ops, [&](const Op &O) {
    if (O.Kind == OpKind::Store)
      Count(O.element());
    for (const Value *V : O.Results)
      if (T.Along->varies(V) && (*T.Along)[V].Kind == Slope::Form::Irregular &&
          (O.Kind == OpKind::Select || V->Ty != Type::index()))
        Count(V);
  });
  return std::min(Target.VectorBits / Widest, MaxLanes);
}

/// The innermost axis of a reduction inside vectors. That of a small window
/// runs down the rows, so that the rows of a tile soon finish with what they
/// share.
static unsigned innermostInLanes(const Nest &N) {
  const unsigned Last = N.Axes.size() - 1;
  const bool IsWindow = N.Root->Kind == OpKind::Reduce && Last > 0 &&
                        !N.Mergeable && !guardOf(N) &&
                        N.Axes[Last].isAtMost(MaxUnrolledRounds) &&
                        N.Axes[Last - 1].isAtMost(MaxUnrolledRounds);
  return IsWindow ? Last - 1 : Last;
}

/// The registers that one instance holds across an inner loop.
static unsigned countCarried(OpRange Ops) {
  unsigned Most = 0;
  walk(Ops, [&](const Op &O) {
    // Lanes that have left a Loop keep their results beside its variables.
    if (isLoop(O))
      Most = std::max<unsigned>(Most, O.Results.size() *
                                          (O.Kind == OpKind::Loop ? 2 : 1));
  });
  return Most;
}

namespace {

/// Keeps the best of the tilings that it is shown.
class Search {
public:
  Search(Planner &Plans, unsigned MaxVectors)
      : Plans(Plans), MaxVectors(MaxVectors) {}

  void consider(Tiling &T) {
    T.Crowd = MaxVectors == 1 ? 2 * MaxAccumulators : 1;
    const Estimate E = estimate(Plans, T, T.Brief);
    // Other nests need more code for their edges, and wait more on memory.
    const double Weight =
        T.Brief ? AlternativeSizeWeight
                : (T.Blocked || T.constantColumns() ? 1 : EdgeSizeWeight);
    const bool HasStreams = T.Row && !T.constantColumns() && !T.Brief &&
                            !E.RowsAdjoin && T.row().constantCount() != T.Rows;
    const double Score = E.Time * (HasStreams ? RowsSlowdown : 1) *
                         (1 + (Weight * E.Size / SizeOfEqualWorth));
    if ((E.Transposes && T.Rows > MaxTransposedRows) || Score >= BestScore ||
        (T.Rows * T.Vectors > 1 && E.Size > MaxTileSize))
      return;
    BestScore = Score;
    Best = T;
    Best.Cost = E.Time;
    Best.IsLight = E.Size <= MaxLightSize * (T.Vectors + 1);
    Best.RepeatsLastRow = T.root().Kind == OpKind::Imap && !E.RowsAdjoin &&
                          !E.Transposes && !T.WithinRowRuns;
    Best.HasPanels |= E.Transposes;
    Best.Transposes = E.Transposes;
  }

  /// Tries each tile for a tiling that has its column axis and lanes.
  void considerTiles(Tiling T) {
    Carried = countCarried(T.Ops);
    considerVectors(T);
    const Nest &N = *T.Loops;
    if (T.reduces() || countOps(N.Root->body()) > MaxTileSize / 2)
      return;
    for (unsigned Row = 0; Row < N.Axes.size(); ++Row) {
      if (T.isColumn(Row) ||
          !findObstacle(T.Ops, Plans.variation(N, N.Axes[Row].Index)).empty())
        continue;
      T.Row = Row;
      considerVectors(T);
    }
  }

  Tiling Best;

private:
  /// Powers of two, and whatever covers a short axis in one or two goes.
  static SmallVector<unsigned, 8> sizesUpTo(unsigned Most,
                                            std::optional<int64_t> Count) {
    SmallVector<unsigned, 8> Sizes;
    for (unsigned Size = 1; Size <= Most && Size <= Count.value_or(Most);
         ++Size)
      if (isPowerOf2_32(Size) || Size == FillingSize ||
          (Count && *Count % Size == 0))
        Sizes.push_back(Size);
    return Sizes;
  }

  void considerVectors(Tiling T) {
    chooseBlocking(Plans, T);
    // Which rows then share a tile depends on the threads, so no sum may have
    // lanes of its own.
    if (T.Row && T.Lanes > 1 && !T.Blocked && !T.Brief &&
        !Plans.isBelow(T.row().constantCount(), MinRunRows))
      T.WithinRowRuns = Plans.withinRuns(T, *T.Row);
    std::optional<int64_t> Columns = T.constantColumns();
    if (Columns)
      Columns = llvm::divideCeilSigned(*Columns, T.Lanes);
    if (T.masksAll())
      Columns = 1;
    const bool MayWiden = MaxVectors >= MaxAccumulators && !T.reduces();
    const SmallVector<unsigned, 8> Heights =
        T.Row ? sizesUpTo(MaxRows, T.row().constantCount())
              : SmallVector<unsigned, 8>{1};
    // With no rows, only more vectors hide the wait for each sum.
    const bool Waits =
        MayWiden && Carried && T.Lanes > 1 && !T.Row && !T.Blocked && !T.Brief;
    SmallVector<unsigned, 8> Widths = sizesUpTo(
        MayWiden && Columns ? MaxCoveringVectors : MaxVectors << Waits,
        Columns);
    // `j / 3` keeps its pattern from one such tile to the next.
    if (!Columns && MaxVectors >= OddCycle && T.Along->Period % OddCycle == 0)
      Widths.push_back(OddCycle);
    for (const unsigned Vectors : Widths)
      for (const unsigned Rows : Heights) {
        T.Vectors = Vectors;
        T.Rows = Rows;
        if ((Rows > 1 || !T.Row) && isAffordable(T))
          consider(T);
      }
  }

  bool isAffordable(const Tiling &T) const {
    const unsigned Instances = T.Rows * T.Vectors;
    const unsigned Registers = Plans.Target.VectorRegisters;
    if (Instances == 1 || Plans.IsRare)
      return Instances == 1;
    // Half of the registers hold results, and the rest their operands.
    if (T.reduces())
      return Instances * T.Loops->Results.size() <= Registers / 2;
    if (Carried == 0)
      return Instances <= Registers / 2;
    // The address of each row needs a register too, unless all sizes are known.
    return T.Rows <= (T.constantColumns() ? MaxConstantCarryingRows
                                          : MaxCarryingRows) &&
           (Instances * Carried) + std::min(T.Rows, T.Vectors) +
                   SpareRegisters <=
               Registers;
  }

  Planner &Plans;
  unsigned MaxVectors;
  unsigned Carried = 0;
  double BestScore = std::numeric_limits<double>::infinity();
};

} // namespace

Tiling searchTilings(Planner &Plans, const Nest &N, unsigned MaxVectors,
                     std::optional<Brevity> Brief) {
  const Machine &Target = Plans.Target;
  Search Candidates(Plans, MaxVectors);
  const unsigned Last = N.Axes.size() - 1;
  Tiling Plain = alongAxis(Plans, N, MaxVectors ? Last : innermostInLanes(N));
  Plain.Brief = Brief;
  if (Plans.Source.KeepsExceptions)
    Plain.Obstacle = "floating-point exceptions are observed";
  Candidates.consider(Plain);
  const bool HasScalars = Plain.reduces() || N.Results.empty();
  if (MaxVectors && HasScalars && !Plans.Source.KeepsExceptions) {
    // Scalar iterations side by side pay only if they share an inner reduction.
    if (!Plain.reduces() && Plain.Obstacle.empty() &&
        any_of(Plain.Ops, [](const Op *O) { return isLoop(*O); }))
      Candidates.considerTiles(Plain);
    for (unsigned Column = Last + 1; Column-- > 0;) {
      Tiling T = Column == Last ? Plain : alongAxis(Plans, N, Column);
      T.Brief = Brief;
      if (!T.Obstacle.empty() || T.column().runsOverVec() ||
          T.constantColumns() == 1)
        continue;
      T.Masks =
          Target.HasMaskedMemory && !anyInside(T.Ops, [&](const Op &O) {
            return isAccess(O) && !Target.hasMasksFor(O.array()->Ty.Element);
          });
      const unsigned Full = fullLanes(T, Target);
      const std::optional<int64_t> Columns = T.constantColumns();
      const bool IsShort = Columns && *Columns <= ShortRowVectors * Full;
      if (!IsShort && !T.masksAll())
        T.WithinRuns = Plans.withinRuns(T, Column);
      for (T.Lanes = Full;
           T.Lanes >= (IsShort ? std::min(Full, MinLanes) : Full); T.Lanes /= 2)
        Candidates.considerTiles(T);
    }
  }

  Tiling &Best = Candidates.Best;
  if (!HasScalars)
    Best.Obstacle = "its elements are arrays";
  else if (Best.Lanes == 1 && Best.Obstacle.empty())
    Best.Obstacle = anyInside(Best.Ops, isLoop)
                        ? "an inner loop suits vectors better"
                        : "it is too short or too scattered in memory to gain";
  return Best;
}

} // namespace arx::schedule
