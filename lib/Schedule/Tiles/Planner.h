// What the parts of the scheduler share while they plan one function.

#ifndef ARX_SCHEDULE_TILES_PLANNER_H
#define ARX_SCHEDULE_TILES_PLANNER_H

#include "Schedule/Plan.h"
#include "Schedule/Tuning.h"
#include <map>

namespace arx::schedule {

/// What is around a nest, as far as it limits the nest's own tiling.
struct Setting {
  /// The instances that run it side by side, or one after the other in code
  /// that is unrolled.
  unsigned Crowd = 1;
  /// Whether the lanes of a vector are still free.
  bool Widens = true;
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
  llvm::DenseMap<const Op *, const Nest *> Nests;
  std::map<std::pair<const Value *, const Nest *>, const Variation *>
      Variations;
  std::map<std::tuple<const Nest *, unsigned, unsigned>, const Variation *>
      Runs;
  std::map<std::pair<const Op *, unsigned>, Tiling> Tilings;
};

// Search.cpp

/// With `MaxVectors` at 0, the nest is inside the lanes of another.
Tiling searchTilings(Planner &Plans, const Nest &N, unsigned MaxVectors,
                     std::optional<Brevity> Brief = std::nullopt);
/// What keeps iterations from running side by side in the lanes of a vector.
llvm::StringRef findObstacle(OpRange Ops, const Variation &Along);
/// Whether a block does no harm under a mask that has no lane.
bool runsWithoutLanes(const Block &Body);

// Alternatives.cpp

/// Only the outermost nests of a function get any.
llvm::SmallVector<Tiling, 0> findAlternatives(Planner &Plans,
                                              const Tiling &Usual);

// Blocking.cpp

/// Decides on panels and blocks, for a tiling that has its axes and lanes.
void chooseBlocking(Planner &Plans, Tiling &T);

// Unrolling.cpp

/// How many of the innermost loops of a Reduce are unrolled in full.
unsigned unrolledLoops(const Tiling &T, unsigned Crowd);
bool isUnrolled(const Op &For, unsigned Crowd);

// Estimate.cpp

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

} // namespace arx::schedule

#endif
