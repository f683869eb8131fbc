// Which operations may give two results for the same operands, and which of
// those must therefore be computed only once.
//
// The prover takes a value to be one value wherever it is read. That is false
// of two copies of a sum, which may associate differently, or of `exp`, which
// may run in vectors in one place and not in another.

#ifndef ARX_ANALYSIS_ROUNDING_H
#define ARX_ANALYSIS_ROUNDING_H

#include "Core/IR.h"

namespace arx {

/// Whether `O`, an operation of `F`, gives the same result wherever and however
/// it is compiled, provided that the operations in its blocks do.
bool isReproducible(const Op &O, const Function &F);

/// The operations of a function that are not reproducible, and whose result
/// reaches an integer, a truth value or a call. No pass may copy one, or run it
/// more often. Any other copy changes nothing but the rounding of data.
class ComputedOnce {
public:
  explicit ComputedOnce(const Function &F);

  bool contains(const Op &O) const { return Single.contains(&O); }
  /// Whether `O` is one, or has one in its blocks.
  bool isHeldBy(const Op &O) const { return Holders.contains(&O); }

private:
  DenseSet<const Op *> Single;
  DenseSet<const Op *> Holders;
};

/// The preconditions of `F` that may be true when a caller computes them, and
/// false when `F` does.
SmallVector<Op *, 2> unsteadyPreconditions(const Function &F);

} // namespace arx

#endif
