// What the parts of the scheduler share while they plan one function.

#ifndef ARX_SCHEDULE_PLANNER_H
#define ARX_SCHEDULE_PLANNER_H

#include "Schedule/Plan.h"
#include "Schedule/Tuning.h"
#include <map>

namespace arx::schedule {

/// What is around some code. The first two fields limit a nest's tiling.
struct Setting {
  /// The instances that run it side by side, or one after the other in code
  /// that is unrolled.
  unsigned Crowd = 1;
  /// Whether the lanes of a vector are still free.
  bool Widens = true;
  /// Whether threads already share a loop around it.
  bool IsInTask = false;
  /// Whether a nest around it may write more than the caches hold.
  bool IsStreamed = false;
};

/// Keeps the tilings and variations of a function, each made when it is first
/// needed.
class Planner {
public:
  Planner(Module &M, FunctionPlan &Plan, const Machine &Real, bool IsRare);

  const Tiling &tilingFor(const Op &Root, Setting Around);
  const Variation &variation(const Nest &N, const Value *Index);
  /// Along the row or column axis `K`. Null if that has no break.
  const Variation *withinRuns(const Tiling &T, unsigned K);

  /// Under the `shrink` option.
  int64_t shrunk(tuning::Threshold T) const {
    return std::max(T.Size / Shrink, T.Least);
  }
  double shrunk(double Work) const { return Work / Shrink; }
  /// Whether a count is a constant below a threshold.
  bool isBelow(std::optional<int64_t> Count, tuning::Threshold T) const {
    return Count && *Count < shrunk(T);
  }

  FunctionPlan &Plan;
  const NativeCode &Source;
  /// Its caches are shrunk.
  Machine Target;
  const bool IsRare;

private:
  Module &M;
  unsigned Shrink;
  DenseMap<const Op *, const Nest *> Nests;
  std::map<std::pair<const Value *, const Nest *>, const Variation *>
      Variations;
  std::map<std::tuple<const Nest *, unsigned, unsigned>, const Variation *>
      Runs;
  std::map<std::pair<const Op *, unsigned>, Tiling> Tilings;
};

// Tiles/Search.cpp

/// With `MaxVectors` at 0, the nest is inside the lanes of another.
Tiling searchTilings(Planner &Plans, const Nest &N, unsigned MaxVectors,
                     std::optional<Brevity> Brief = std::nullopt);
/// What keeps iterations from running side by side in the lanes of a vector.
StringRef findObstacle(OpRange Ops, const Variation &Along);
/// Whether a block does no harm under a mask that has no lane.
bool runsWithoutLanes(const Block &Body);

// Tiles/Alternatives.cpp

/// Only the outermost nests of a function get any.
SmallVector<Tiling, 0> findAlternatives(Planner &Plans, const Tiling &Usual);

// Tiles/Blocking.cpp

/// Decides on panels and blocks, for a tiling that has its axes and lanes.
void chooseBlocking(Planner &Plans, Tiling &T);

// Tiles/Unrolling.cpp

/// How many of the innermost loops of a Reduce are unrolled in full.
unsigned unrolledLoops(const Tiling &T, unsigned Crowd);
bool isUnrolled(const Op &For, unsigned Crowd);

// Tiles/Estimate.cpp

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
Estimate estimate(Planner &Plans, const Tiling &T,
                  std::optional<Brevity> Brief);

// Nests/Threads.cpp

constexpr llvm::StringLiteral SharedOutside =
    "a loop around it is shared out instead";

/// Sets the nest's estimated work.
void weigh(const Planner &Plans, NestPlan &P);
/// Why nests that run together, over so many axes, stay on one thread; or else
/// nothing.
StringRef findNoThreads(const Planner &Plans, ArrayRef<const NestPlan *> Nests,
                        Setting Around, size_t Axes);
/// For a nest that has its work.
void chooseThreads(const Planner &Plans, NestPlan &P, Setting Around);

// Nests/Caches.cpp

/// Finds the output, and decides whether it is aligned and streamed.
void chooseStores(const Planner &Plans, NestPlan &P, Setting Around,
                  bool Streams);
/// All but the nests that pack and join.
PanelPlan planPanels(Planner &Plans, const Tiling &T, Setting Around);
StripHeight stripHeight(const Planner &Plans, int64_t Granule);

// Nests/Sums.cpp

/// For the root of a tiling, or the reduction that it blocks.
Accumulation planSums(const Planner &Plans, const Tiling &T, unsigned Crowd);

// Arrays/Placement.cpp

/// Fills the plan's `Places`. It moves each Imap that is placed to just before
/// the operation that takes it.
void placeArrays(Planner &Plans);

/// Whether an array is small, and keeps its memory to itself.
bool fitsOnStack(const Planner &Plans, Value *Array);

// Arrays/Steps.cpp

/// Nothing unless the operation is a For, in the function's outermost block,
/// whose steps can be skewed. Its body must have been placed.
std::optional<StepPlan> planSteps(Planner &Plans, const Op &For);

} // namespace arx::schedule

#endif
