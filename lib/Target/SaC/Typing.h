// Chooses SaC's types for values: the shapes that arrays are declared with, and
// where SaC's 32-bit `int` can hold an `Int`.

#ifndef ARX_TARGET_SAC_TYPING_H
#define ARX_TARGET_SAC_TYPING_H

#include "Analysis/Index/Ranges.h"

namespace arx::sac {

/// A module asserts that the non-zero extents of each array multiply to at most
/// this. It is half of what `int` holds, so that two indices can be added.
constexpr int64_t MaxSize = int64_t{1} << 30;

/// What a parameter's SaC type says about its shape.
struct DeclaredShape {
  /// Every extent, or none.
  SmallVector<int64_t, 2> Extents;
  /// For any rank: `[+]` in place of `[*]`.
  bool HasAxis = false;
};

class Typing {
public:
  Typing(const Function &F, unsigned MaxRank);

  /// They come from the parameters' types and the size limit, and from no other
  /// assertion.
  const Ranges &ranges() const { return Bounds; }
  /// The type of the scalars of `V` in SaC: I32 for an I64 that fits.
  Scalar held(const Value *V) const;
  /// The type in which values of one Core type can all be held.
  Scalar common(ValueRange Vs) const;
  /// The shape that a parameter or result can be declared with.
  DeclaredShape declared(const Value *Array) const;

private:
  void recordConstant(const Op &Fact);
  void recordAxis(const Op &Fact, unsigned MaxRank);
  void bound(const Block &B);

  Ranges Bounds;
  DenseMap<const Value *, DeclaredShape> Parameters;
  /// What the function asserts on every path: values and extents that equal a
  /// constant.
  DenseMap<const Value *, int64_t> Constants;
  DenseMap<std::pair<const Value *, unsigned>, int64_t> ConstantExtents;
};

} // namespace arx::sac

#endif
