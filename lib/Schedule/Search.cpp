// Chooses the schedule of a nest, by trying each axis and tile on the cost
// model.

#include "Schedule/Plan.h"

using namespace llvm;

namespace arx::loops {

/// A tile of this many instructions must be twice as fast to be chosen.
constexpr double SizeOfEqualWorth = 3000;
constexpr unsigned MaxTileSize = 1500;
/// The instructions for one vector of a body that is light.
constexpr unsigned MaxLightSize = 24;
constexpr unsigned MaxLanes = 32;
/// More rows are more streams of memory than a core keeps ahead of.
constexpr unsigned MaxTransposedRows = 8;
/// Of fewer rows, too many lie at a break.
constexpr int64_t MinRunRows = 32;
/// Rows in cache gain this much less from a tile than their instructions
/// suggest, since each is one more stream of memory.
constexpr double RowsPenalty = 1.3;

/// The lanes that fill a register with the widest data. Indices do not count.
static unsigned fullLanes(const Plan &P, const Machine &Target) {
  unsigned Widest = 8;
  auto Count = [&](const Value *V) {
    if (V->Ty.isScalar())
      Widest = std::max(Widest, bitWidth(V->Ty.Element));
  };
  for_each(P.Loops->Results, Count);
  walk(P.Ops, [&](const Op &O) {
    if (O.Kind == OpKind::Store)
      Count(O.Operands[1]);
    for (const Value *V : O.Results)
      if (P.Along->varies(V) && (*P.Along)[V].Kind == Slope::Form::Irregular &&
          (O.Kind == OpKind::Select || V->Ty != arx::Type::index()))
        Count(V);
  });
  return std::min(Target.VectorBits / Widest, MaxLanes);
}

/// The innermost axis of a reduction inside vectors. That of a small window
/// runs down the rows, so that the rows of a tile soon finish with what they
/// share.
static unsigned innermostInLanes(const Nest &N) {
  const unsigned Last = N.Axes.size() - 1;
  auto IsShort = [](const Axis &A) {
    return A.constantCount().value_or(9) <= 8;
  };
  const bool IsWindow = N.Root->Kind == OpKind::Reduce && Last > 0 &&
                        !N.Mergeable && !guardOf(N) && IsShort(N.Axes[Last]) &&
                        IsShort(N.Axes[Last - 1]);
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

static void chooseAlignment(Plan &P) {
  if (P.Lanes == 1 || P.Blocked || P.Loops->Root->Kind == OpKind::Reduce)
    return;
  const auto *Found = find_if(P.Ops, [&](const Op *O) {
    return O->Kind == OpKind::Store && P.Along->ofAccess(*O).Step == 1 &&
           all_of(concat<Value *const>(ValueRange(O->Operands[0]), indexOf(*O)),
                  [&](const Value *V) {
                    return V == P.column().Index ||
                           isKnownBefore(P, P.Column, V);
                  });
  });
  P.Output = Found == P.Ops.end() ? nullptr : *Found;
  P.Aligns = P.Output && P.Masks && !P.masksAll() && !P.WithinRuns &&
             !P.constantColumns() && isPowerOf2_32(P.Along->Period);
}

namespace {

/// Keeps the best of the plans that it is shown.
class Search {
public:
  Search(Planner &Plans, unsigned MaxVectors)
      : Plans(Plans), MaxVectors(MaxVectors) {}

  void consider(Plan &P) {
    P.Crowd = MaxVectors == 1 ? 2 * MaxAccumulators : 1;
    const Estimate E = estimate(Plans, P, P.Brief);
    // Other nests need more code for their edges, and wait more on memory.
    const double Weight =
        P.Brief ? 10 : (P.Blocked || P.constantColumns() ? 1 : 3);
    const bool HasStreams = P.Row && !P.constantColumns() && !P.Brief &&
                            !E.RowsAdjoin &&
                            P.Loops->Axes[*P.Row].constantCount() != P.Rows;
    const double Score = E.Time * (HasStreams ? RowsPenalty : 1) *
                         (1 + (Weight * E.Size / SizeOfEqualWorth));
    if ((E.Transposes && P.Rows > MaxTransposedRows) || Score >= BestScore ||
        (P.Rows * P.Vectors > 1 && E.Size > MaxTileSize))
      return;
    BestScore = Score;
    Best = P;
    Best.Cost = E.Time;
    Best.IsLight = E.Size <= MaxLightSize * (P.Vectors + 1);
    Best.RepeatsLastRow = P.Loops->Root->Kind == OpKind::Imap &&
                          !E.RowsAdjoin && !E.Transposes && !P.WithinRowRuns;
    Best.HasPanels |= E.Transposes;
    Best.Transposes = E.Transposes;
  }

  /// Tries each tile for a plan that has its column axis and lanes.
  void considerTiles(Plan P) {
    Carried = countCarried(P.Ops);
    considerVectors(P);
    const Nest &N = *P.Loops;
    if (N.Root->Kind == OpKind::Reduce ||
        countOps(N.Root->body()) > MaxTileSize / 2)
      return;
    for (unsigned Row = 0; Row < N.Axes.size(); ++Row) {
      if ((Row >= P.Column - P.Merged && Row <= P.Column) ||
          !findObstacle(P.Ops, Plans.variation(N, N.Axes[Row].Index)).empty())
        continue;
      P.Row = Row;
      considerVectors(P);
    }
  }

  Plan Best;

private:
  /// Powers of two, and whatever covers a short axis in one or two goes.
  static SmallVector<unsigned, 8> sizesUpTo(unsigned Most,
                                            std::optional<int64_t> Count) {
    SmallVector<unsigned, 8> Sizes;
    for (unsigned Size = 1; Size <= Most && Size <= Count.value_or(Most);
         ++Size)
      if (isPowerOf2_32(Size) || Size == 6 || (Count && *Count % Size == 0))
        Sizes.push_back(Size);
    return Sizes;
  }

  void considerVectors(Plan P) {
    chooseBlocking(Plans, P);
    // Which rows then share a tile depends on the threads, so no sum may have
    // lanes of its own.
    if (P.Row && P.Lanes > 1 && !P.Blocked && !P.Brief &&
        P.Loops->Axes[*P.Row].constantCount().value_or(MinRunRows) >=
            Plans.Target.shrunk(MinRunRows, 4))
      P.WithinRowRuns = Plans.withinRuns(P, *P.Row);
    std::optional<int64_t> Columns = P.constantColumns();
    if (Columns)
      Columns = divideCeilSigned(*Columns, P.Lanes);
    if (P.masksAll())
      Columns = 1;
    const bool IsShort = Columns && MaxVectors >= MaxAccumulators &&
                         P.Loops->Root->Kind != OpKind::Reduce;
    const SmallVector<unsigned, 8> Heights =
        P.Row ? sizesUpTo(16, P.Loops->Axes[*P.Row].constantCount())
              : SmallVector<unsigned, 8>{1};
    // With no rows, only more vectors hide the wait for each sum.
    const bool Waits = Carried && P.Lanes > 1 && !P.Row && !P.Blocked &&
                       !P.Brief && MaxVectors >= MaxAccumulators &&
                       P.Loops->Root->Kind != OpKind::Reduce;
    SmallVector<unsigned, 8> Widths =
        sizesUpTo(IsShort ? 6 : MaxVectors << Waits, Columns);
    if (!Columns && MaxVectors >= 3 && P.Along->Period % 3 == 0)
      Widths.push_back(3);
    for (const unsigned Vectors : Widths)
      for (const unsigned Rows : Heights) {
        P.Vectors = Vectors;
        P.Rows = Rows;
        if ((Rows > 1 || !P.Row) && isAffordable(P))
          consider(P);
      }
  }

  bool isAffordable(const Plan &P) const {
    const unsigned Instances = P.Rows * P.Vectors;
    const unsigned Registers = Plans.Target.VectorRegisters;

    if (Instances == 1 || Plans.IsRare)
      return Instances == 1;
    if (P.Loops->Root->Kind == OpKind::Reduce)
      return Instances * P.Loops->Results.size() <= Registers / 2;
    if (Carried == 0)
      return Instances <= Registers / 2;
    // The address of each row needs a register too, unless all sizes are known.
    return P.Rows <= (P.constantColumns() ? 12 : 8) &&
           (Instances * Carried) + std::min(P.Rows, P.Vectors) + 2 <= Registers;
  }

  Planner &Plans;
  unsigned MaxVectors;
  unsigned Carried = 0;
  double BestScore = std::numeric_limits<double>::infinity();
};

} // namespace

Plan searchPlans(Planner &Plans, const Nest &N, unsigned MaxVectors,
                 std::optional<Brevity> Brief) {
  const Machine &Target = Plans.Target;
  Search Candidates(Plans, MaxVectors);
  const unsigned Last = N.Axes.size() - 1;
  Plan Plain = Plans.alongAxis(N, MaxVectors ? Last : innermostInLanes(N));
  Plain.Brief = Brief;
  if (Plans.Source.KeepsExceptions)
    Plain.Obstacle = "floating-point exceptions are observed";
  Candidates.consider(Plain);
  const bool IsReduce = N.Root->Kind == OpKind::Reduce;
  const bool HasScalars = IsReduce || N.Results.empty();
  if (MaxVectors && HasScalars && !Plans.Source.KeepsExceptions) {
    // Scalar iterations side by side pay only if they share an inner reduction.
    if (!IsReduce && Plain.Obstacle.empty() &&
        any_of(Plain.Ops, [](const Op *O) { return isLoop(*O); }))
      Candidates.considerTiles(Plain);
    for (unsigned Column = Last + 1; Column-- > 0;) {
      Plan P = Column == Last ? Plain : Plans.alongAxis(N, Column);
      P.Brief = Brief;
      if (!P.Obstacle.empty() || P.column().runsOverVec() ||
          P.constantColumns() == 1)
        continue;
      P.Masks = Target.HasMaskedMemory && !anyInside(P.Ops, [&](const Op &O) {
                  return isAccess(O) &&
                         !hasMasksFor(Target, O.Operands[0]->Ty.Element);
                });
      const unsigned Full = fullLanes(P, Target);
      const std::optional<int64_t> Columns = P.constantColumns();
      const bool IsShort = Columns && *Columns <= 4 * Full;
      if (!IsShort && !P.masksAll())
        P.WithinRuns = Plans.withinRuns(P, Column);
      for (P.Lanes = Full; P.Lanes >= (IsShort ? std::min(Full, 4U) : Full);
           P.Lanes /= 2)
        Candidates.considerTiles(P);
    }
  }

  Plan &Best = Candidates.Best;
  chooseAlignment(Best);
  if (!HasScalars)
    Best.Obstacle = "its elements are arrays";
  else if (Best.Lanes == 1 && Best.Obstacle.empty())
    Best.Obstacle = anyInside(Best.Ops, isLoop)
                        ? "an inner loop suits vectors better"
                        : "it is too short or too scattered in memory to gain";
  return Best;
}

} // namespace arx::loops
