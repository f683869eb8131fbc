// The schedule of one nest: its order, vectors, register tile and cache blocks.
//
// The innermost loop runs along the column axis. One round of it computes a
// tile of `Rows` by `Vectors` instances of the body, each of `Lanes` columns.

#ifndef ARX_SCHEDULE_PLAN_H
#define ARX_SCHEDULE_PLAN_H

#include "Schedule/Machine.h"
#include "Schedule/Nest.h"
#include "Schedule/Variation.h"
#include <map>

namespace arx::loops {

/// A reduction in the body whose loop is split, and its outer part moved
/// outside the rows and columns of a panel.
struct Blocking {
  const Op *Reduce;
  /// The terms in one block.
  int64_t Depth = 0;
  /// The values that every row needs. They are computed once for each panel and
  /// block, into the order in which the tiles read them.
  Values Packed;
  /// What computes those, and what computes a term from them.
  OpList Packing;
  OpList Terms;
  /// The rows of the packing's own tile: above 1 if it transposes.
  unsigned PackingRows = 1;
};

/// That one axis has few iterations, which is known only at run time.
struct Brevity {
  unsigned Axis;
  int64_t Most;
};

struct Plan {
  const Nest *Loops = nullptr;
  unsigned Column = 0;
  unsigned Lanes = 1;
  unsigned Vectors = 1;
  std::optional<unsigned> Row;
  unsigned Rows = 1;
  /// Whether the last tile repeats the last row, in place of a loop for the
  /// rest.
  bool RepeatsLastRow = false;
  /// Whether the last vector is masked, in place of a scalar loop for the rest.
  bool Masks = false;
  /// How many axes before the column axis may run as part of it.
  unsigned Merged = 0;

  /// The body: what runs before the columns, and what runs for each.
  OpList Hoisted;
  OpList Ops;
  /// Both are along the column axis. The second is null unless the columns are
  /// split into runs without a break.
  const Variation *Along = nullptr;
  const Variation *WithinRuns = nullptr;
  /// Likewise along the row axis: tiles then cover only rows that are alike.
  const Variation *WithinRowRuns = nullptr;

  /// Whether the columns are cut into panels, outside the rows.
  bool HasPanels = false;
  /// Whether a tile reads across the rows of an array, and turns what it reads.
  bool Transposes = false;
  std::optional<Blocking> Blocked;

  /// A Store of neighbouring elements, whose address is known ahead of the
  /// columns.
  const Op *Output = nullptr;
  /// Whether whole vectors are aligned for it, by a masked one at the start.
  bool Aligns = false;

  /// When this plan applies, if it is an alternative to another.
  std::optional<Brevity> Brief;
  std::vector<Plan> Alternatives;

  /// The instances assumed to run the nest side by side.
  unsigned Crowd = 1;
  /// The estimated time of one iteration, in half cycles.
  double Cost = 0;
  /// Whether the body is small enough for one more copy, in whole vectors that
  /// follow the tiles.
  bool IsLight = false;
  /// Why there is only one lane.
  llvm::StringRef Obstacle;

  const Axis &column() const { return Loops->Axes[Column]; }
  unsigned width() const { return Lanes * Vectors; }
  /// Whether there are so few columns that every vector is masked.
  bool masksAll() const {
    return Masks && !Merged && Brief && Brief->Axis == Column;
  }
  /// The other axes, outermost first.
  llvm::SmallVector<unsigned, 4> outerAxes() const;
  /// The number of columns, if it is a constant.
  std::optional<int64_t> constantColumns() const;
};

/// What is around a nest, as far as it limits the nest's own schedule.
struct Setting {
  /// The instances that run it side by side, or one after the other in code
  /// that is unrolled.
  unsigned Crowd = 1;
  /// Whether the lanes of a vector are still free.
  bool Widens = true;
};

/// The plans for one function, each made when it is first needed.
class Planner {
public:
  /// Code that `IsRare` is kept small: it has vectors but no tiles.
  Planner(Module &M, const Prepared &Source, const Machine &Target, bool IsRare)
      : Source(Source), Target(Target), IsRare(IsRare), M(M) {}

  const Plan &planFor(const Op &Root, Setting Around);
  const Variation &variation(const Nest &N, const Value *Index);
  /// Along the plan's row or column axis `K`. Null if that has no break.
  const Variation *withinRuns(const Plan &P, unsigned K);

  /// The plan with one lane and no tile.
  Plan alongAxis(const Nest &N, unsigned Column);

  const Prepared &Source;
  const Machine &Target;
  const bool IsRare;

private:
  Module &M;
  std::map<const Op *, Nest> Nests;
  std::map<std::pair<const Value *, const Nest *>, Variation> Variations;
  std::map<std::tuple<const Nest *, unsigned, unsigned>, Variation> Runs;
  std::map<std::pair<const Op *, unsigned>, Plan> Plans;
};

/// Whether an operation is run as a nest.
bool isNest(const Prepared &P, const Op &O);
/// Whether a block does no harm under a mask that has no lane.
bool runsWithoutLanes(const arx::Block &Body);
bool hasMasksFor(const Machine &Target, Scalar Element);
/// Whether the value is at hand when the loop along the row or column axis `K`
/// begins.
bool isKnownBefore(const Plan &P, unsigned K, const Value *V);
/// What keeps iterations from running side by side in the lanes of a vector.
llvm::StringRef findObstacle(OpRange Ops, const Variation &Along);

// Defined in Search.cpp.

constexpr unsigned MaxAccumulators = 4;

/// With `MaxVectors` at 0, the nest is inside the lanes of another.
Plan searchPlans(Planner &Plans, const Nest &N, unsigned MaxVectors,
                 std::optional<Brevity> Brief = std::nullopt);

// Defined in Alternatives.cpp.

/// Only the outermost nests of a function get any.
void addAlternatives(Planner &Plans, Plan &Usual);

// Defined in Blocking.cpp.

/// Decides on panels and blocks, for a plan that has its axes and lanes.
void chooseBlocking(Planner &Plans, Plan &P);

// Defined in Unrolling.cpp.

/// Roughly, the machine instructions of an operation without blocks.
double instructionsIn(const Op &O);
/// How many of the innermost loops of a Reduce are unrolled in full.
unsigned unrolledLoops(const Plan &P, unsigned Crowd);
bool isUnrolled(const Op &For, unsigned Crowd);

// Defined in Cost.cpp.

/// The number of iterations assumed of a loop whose bounds are not constant.
double guessCount(const Axis &A);

struct Estimate {
  /// In half cycles.
  double Time = 0;
  /// In instructions.
  double Size = 0;
  /// Whether the rows of a tile share loads by being neighbours in memory.
  bool RowsAdjoin = false;
  bool Transposes = false;
};

/// The time is for one iteration, and the size for the whole nest. An axis that
/// is `Brief` has just that many iterations.
Estimate estimate(Planner &Plans, const Plan &P, std::optional<Brevity> Brief);

} // namespace arx::loops

#endif
