// Estimates of how much work operations do, and of what must not be lost.

#ifndef ARX_OPTIMIZE_WORK_H
#define ARX_OPTIMIZE_WORK_H

#include "Core/Effects.h"
#include "Core/Query.h"

namespace arx::opt {

/// Stands for a count that is known only at run time.
constexpr double Unbounded = 1e9;

/// The number of indices within some axes.
double tripsOf(ValueRange Axes);

/// Roughly the instructions for one run of `B`, where a load or an addition is
/// 1. Index arithmetic is free unless it divides.
double costOf(const Block &B);
double costOf(const Op &O);

/// Whether `O` is or holds an operation for which `Matches` is true.
bool holds(const Op &O, llvm::function_ref<bool(const Op &)> Matches);

/// An Imap, Reduce, For, Loop or Call.
bool isLoop(const Op &O);
/// Whether it gives a new array, and not a view of another.
bool makesArray(const Op &O);
bool isCostlyMath(const Op &O);
bool isRequire(const Op &O);
/// Whether doing `O` less often is worth changing the loops around it.
bool isCostly(const Op &O);

struct ReadCount {
  /// `Unbounded` where no bound is found.
  double Most = 1;
  /// Otherwise it is only an estimate, good for judging costs.
  bool IsCertain = true;
};

/// How often each element of its array is read by `Select` in one run of the
/// block `Within`.
ReadCount readsPerElement(const Op &Select, const Block &Within);

} // namespace arx::opt

#endif
