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
  llvm::SmallVector<int64_t, 4> Axes = {};
  /// An array has the elements from `First` on.
  std::shared_ptr<std::vector<Value *>> Elements = nullptr;
  size_t First = 0;
};

using Data = llvm::SmallVector<Datum, 2>;
using Frame = llvm::DenseMap<const Value *, Datum>;

/// The number of elements, unless the shape is invalid or too large to run.
std::optional<size_t> runnableSize(llvm::ArrayRef<int64_t> Shape);

/// The row-major position of the first element at a prefix of an index.
std::optional<size_t> positionOf(llvm::ArrayRef<int64_t> Prefix,
                                 llvm::ArrayRef<int64_t> Shape);

/// If `Target` is the first thing to go wrong, returns the values at that time.
/// Each operation takes one from `Steps`. `Numbers` makes the constants.
std::optional<Frame> runUntilFailure(Builder &Numbers, const Function &F,
                                     llvm::ArrayRef<Datum> Arguments,
                                     const Op &Target, int64_t &Steps);

} // namespace arx::proof

#endif
