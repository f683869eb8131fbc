// Bounds on integers, which decide where SaC's 32-bit `int` can hold an `Int`.

#ifndef ARX_TARGET_SAC_RANGES_H
#define ARX_TARGET_SAC_RANGES_H

#include "Core/Query.h"

namespace arx::sac {

/// A module asserts that the non-zero extents of each array multiply to at most
/// this. It is half of what `int` holds, so that two indices can be added.
constexpr int64_t MaxSize = int64_t{1} << 30;

/// What a parameter's SaC type says about its shape.
struct DeclaredShape {
  /// Every extent, or none.
  llvm::SmallVector<int64_t, 2> Extents;
  /// For any rank: `[+]` in place of `[*]`.
  bool HasAxis = false;
};

/// The bounds come from the types and the size limit alone, never from another
/// assertion, so they can show that an assertion is not needed.
class Ranges {
public:
  Ranges(const Function &F, unsigned MaxRank);

  /// Of an integer or Bool, or of every component of a Vec.
  IntRange of(const Value *V) const;
  /// Of the length of a Vec, or the rank of an array.
  IntRange length(const Value *V) const;

  bool isTrue(const Value *V) const { return of(V).Low == 1; }
  /// The type of the scalars of `V` in SaC: I32 for an I64 that fits.
  Scalar held(const Value *V) const;
  /// Whether the axes of an Imap or a Reduce are sure to be within `MaxSize`.
  bool hasSmallAxes(const Op &WithLoop) const;

  /// The shape that a parameter or result can be declared with.
  DeclaredShape declared(const Value *Array) const;

private:
  void declareParameters(const Function &F);
  void visit(const Block &B);
  IntRange compute(const Op &O) const;
  IntRange computeLength(const Op &O) const;
  IntRange volume(ValueRange Axes) const;
  const Op *boundingExtent(const Value *V) const;

  unsigned MaxRank;
  llvm::DenseMap<const Value *, IntRange> Bounds, Lengths;
  llvm::DenseMap<const Value *, DeclaredShape> Parameters;
  /// What the function asserts on every path: values and extents that equal a
  /// constant.
  llvm::DenseMap<const Value *, int64_t> Constants;
  llvm::DenseMap<std::pair<const Value *, unsigned>, int64_t> ConstantExtents;
};

/// The operands of an Imap or a Reduce that give its shape.
ValueRange axesOf(const Op &WithLoop);

} // namespace arx::sac

#endif
