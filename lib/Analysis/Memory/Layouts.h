// How the arrays of a function lie in memory, and which of them change or move.

#ifndef ARX_ANALYSIS_MEMORY_LAYOUTS_H
#define ARX_ANALYSIS_MEMORY_LAYOUTS_H

#include "Core/Query.h"

namespace arx {

/// An axis of an array parameter, and what an Assert says its extent is.
struct KnownExtent {
  Value *Array;
  unsigned Axis;
  Value *Extent;
};

struct ArrayLayouts {
  explicit ArrayLayouts(const Function &F);

  /// The parameters that come with strides.
  SmallPtrSet<const Value *, 2> Strided;
  /// The roots that anything writes after they are made.
  SmallPtrSet<const Value *, 8> Written;
  /// The roots that a branch or loop takes or yields, perhaps with their
  /// memory.
  SmallPtrSet<const Value *, 8> Passed;
  DenseMap<const Op *, SmallVector<KnownExtent, 1>> Learnt;
  DenseMap<std::pair<const Value *, unsigned>, int64_t> ConstantExtents;

  /// The distance in elements between neighbours on an axis, if it is constant.
  std::optional<int64_t> strideOf(Value *Array, unsigned Axis) const;
};

/// Whether a Select from an array of any rank is at the row-major position of
/// the element that `Imap`, which has any rank too, is computing.
bool isAtOwnPosition(const Op &Read, const Op &Imap);

} // namespace arx

#endif
