// The value of a Core scalar in each lane of a vector. Indices keep their
// pattern, which is what turns a gather into a load and a shuffle.

#ifndef ARX_LOWER_VALUES_SPREAD_H
#define ARX_LOWER_VALUES_SPREAD_H

#include "LoopIR/Builder.h"

namespace arx::loops {

using Offsets = SmallVector<int64_t, 0>;

/// One scalar for all lanes, a vector, or a pattern: an integer whose lane `l`
/// is `Base + Steps[l] * Scale`. A pattern is computed in I64 whatever its Core
/// type, so a narrower one keeps that form only while it cannot wrap.
struct Spread {
  Spread(Instr *Base = nullptr) : Base(Base) {}

  Instr *Base;
  /// Empty unless it is a pattern, and never all equal.
  Offsets Steps;
  /// Null for 1. Otherwise the steps are 0, 1, 2...
  Instr *Scale = nullptr;
  /// The scale is likely enough to be 1 that a test pays.
  bool MayBeUnit = false;
  /// If not 0, `Base` is a multiple of this and not negative.
  int64_t Multiple = 0;

  bool isPattern() const { return !Steps.empty(); }
  bool isUniform() const { return !isPattern() && !Base->Ty.isVector(); }
  bool isVector() const { return Base->Ty.isVector(); }
};

/// `First`, `First + 1` and so on.
Spread consecutive(Instr *First, unsigned Lanes, int64_t Multiple = 0);

/// A pattern as a vector of `Element`; a scalar or vector as it is.
Instr *materialise(Builder &B, const Spread &X, Scalar Element);

/// The same pattern with 0 as its first step.
Spread fromFirstLane(Builder &B, Spread X);

/// The difference between neighbouring steps, if it is always the same.
std::optional<int64_t> commonStep(const Spread &X);

/// That difference as an I64, which may be known only at run time; or null.
Instr *spacingOf(Builder &B, const Spread &X);

/// Applies an operation on integers, if the result is still a pattern or is
/// uniform. The uniform operands and a uniform result are I64.
std::optional<Spread> followPattern(Builder &B, OpKind Kind,
                                    ArrayRef<Spread> Operands);

/// Add or Mul on I64s in any form.
Spread combineIndices(Builder &B, OpKind Kind, const Spread &X,
                      const Spread &Y);

} // namespace arx::loops

#endif
