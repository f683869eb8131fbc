// The decisions that follow the choice of a tiling, one kind a file.

#ifndef ARX_SCHEDULE_DECISIONS_H
#define ARX_SCHEDULE_DECISIONS_H

#include "Schedule/Tiles/Planner.h"

namespace arx::schedule {

/// What is around some code.
struct Context : Setting {
  /// Whether threads already share a loop around it.
  bool IsInTask = false;
  /// Whether a nest around it may write more than the caches hold.
  bool IsStreamed = false;
};

// Nests/Threads.cpp

constexpr llvm::StringLiteral SharedOutside =
    "a loop around it is shared out instead";

/// Sets the nest's estimated work.
void weigh(const Planner &Plans, NestPlan &P);
/// Why nests that run together, over so many axes, stay on one thread; or else
/// nothing.
llvm::StringRef findNoThreads(const Planner &Plans,
                              llvm::ArrayRef<const NestPlan *> Nests,
                              Context Around, size_t Axes);
/// For a nest that has its work.
void chooseThreads(const Planner &Plans, NestPlan &P, Context Around);

// Nests/Caches.cpp

/// Finds the output, and decides whether it is aligned and streamed.
void chooseStores(const Planner &Plans, NestPlan &P, Context Around,
                  bool Streams);
/// All but the nests that pack and join.
PanelPlan planPanels(Planner &Plans, const Tiling &T, Context Around);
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
