// Constant bounds on integers, which hold wherever a value is used.

#ifndef ARX_ANALYSIS_INDEX_RANGES_H
#define ARX_ANALYSIS_INDEX_RANGES_H

#include "Core/Query.h"

namespace arx {

/// Follows definitions when asked, and remembers the answers. It allows for
/// wrap-around and reads no Assert, so it may be used before the proofs, and to
/// show that an Assert is not needed.
class Ranges {
public:
  Ranges() = default;
  /// For proved code, in which the caller sees to it that `MaxVolume` bounds
  /// each axis of a Reduce, and the product of any array's non-zero extents.
  Ranges(unsigned MaxRank, int64_t MaxVolume)
      : MaxRank(MaxRank), MaxVolume(MaxVolume), IsLimited(true) {}

  /// These take the place of what would be found, in the answers still to come.
  void assume(const Value *V, IntRange R) { Bounds[V] = R; }
  void assumeLength(const Value *V, IntRange R) { Lengths[V] = R; }

  /// Of an integer or Bool, or of every component of a Vec. To follow a chain
  /// of any length, ask about its values in order.
  IntRange of(const Value *V) const;
  bool isTrue(const Value *V) const { return of(V).Low == 1; }
  /// Of the length of a Vec, or the rank of an array.
  IntRange length(const Value *V) const;
  /// A bound on the product of the non-zero axes, up to `MaxElements + 1`.
  WideInt volume(ValueRange Axes) const;

  /// Whether `O` is signed arithmetic that is not shown to fit its type.
  bool mayOverflow(const Op &O) const;

private:
  std::optional<IntRange> ofIndex(const Value *V) const;
  std::optional<IntRange> ofResult(const Value *V) const;
  std::optional<IntRange> unwrapped(OpKind Kind, const Op &O) const;
  IntRange lengthOfResult(const Op &O) const;
  const Op *boundingExtent(const Value *V) const;

  int64_t MaxRank = MaxElements;
  int64_t MaxVolume = MaxElements;
  bool IsLimited = false;
  mutable DenseMap<const Value *, IntRange> Bounds, Lengths;
  mutable unsigned Depth = 0;
};

/// Follows a Vec or its length back to a value that stands for the length.
/// Equal results mean equal lengths.
const Value *traceLength(const Value *V);

} // namespace arx

#endif
