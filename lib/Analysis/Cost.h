// What each operation costs. Every estimate of time or size starts from here.

#ifndef ARX_ANALYSIS_COST_H
#define ARX_ANALYSIS_COST_H

#include "Core/Query.h"

namespace arx {

struct OpCost {
  /// In half cycles, which is what an addition takes on a core that issues two
  /// a cycle.
  double Time;
  /// In instructions.
  double Size;
};

/// Of one run of `O` on scalars, with its data in the cache. What its blocks
/// hold is not included.
OpCost costOf(const Op &O);

/// Whether `O` only computes a part of an index, and does not divide. Most such
/// work ends up in the steps of addresses.
bool isIndexArithmetic(const Op &O);

/// Stands for a count that is known only at run time.
constexpr double Unbounded = 1e9;

/// The number of indices within some axes.
double tripsOf(ValueRange Axes);

/// The time of one run, with all that it holds, up to `Unbounded`. Both arms of
/// a branch count, as they do in vectors. Index arithmetic does not.
double workOf(const Block &B);
double workOf(const Op &O);

/// Whether `O` is a function such as `exp`, which takes a routine to compute.
bool isCostlyMath(const Op &O);
/// Whether one of `Ops` is or holds a loop or a call, so that their size does
/// not bound their time.
bool mayLoop(OpRange Ops);
/// Whether doing `Ops` less often is worth changing the loops around them.
bool isCostly(OpRange Ops);

} // namespace arx

#endif
