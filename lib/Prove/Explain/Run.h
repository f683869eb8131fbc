// Runs a function on small inputs, to see whether an Assert really fails.

#ifndef ARX_PROVE_EXPLAIN_RUN_H
#define ARX_PROVE_EXPLAIN_RUN_H

#include "Core/Builder.h"

namespace arx::proof {

/// A value at run time.
struct Datum {
  /// A constant, or null for a scalar that could not be worked out.
  Value *Number = nullptr;
  /// The components of a Vec, or the shape of an array.
  SmallVector<int64_t, 4> Axes = {};
  /// An array has the elements from `First` on.
  std::shared_ptr<std::vector<Value *>> Elements = nullptr;
  size_t First = 0;
};

using Data = SmallVector<Datum, 2>;
using Frame = DenseMap<const Value *, Datum>;

/// The number of elements, unless the shape is invalid or too large to run.
std::optional<size_t> runnableSize(ArrayRef<int64_t> Shape);

/// The row-major position of the first element at a prefix of an index.
std::optional<size_t> positionOf(ArrayRef<int64_t> Prefix,
                                 ArrayRef<int64_t> Shape);

/// If `Target` is the first thing to go wrong, returns the values at that time.
/// Each operation takes one from `Steps`. `Numbers` makes the constants.
std::optional<Frame> runUntilFailure(Builder &Numbers, const Function &F,
                                     ArrayRef<Datum> Arguments,
                                     const Op &Target, int64_t &Steps);

} // namespace arx::proof

#endif
