// Interval arithmetic on indices, carried out by the emitted code ahead of the
// loops that use them.

#ifndef ARX_LOWER_VALUES_BOUNDS_H
#define ARX_LOWER_VALUES_BOUNDS_H

#include "LoopIR/Builder.h"

namespace arx::loops {

/// I64s from `Least` to `Most`, both included.
struct Interval {
  Instr *Least;
  Instr *Most;
};

/// Whether `Bounds` can follow `V` back to values for which `IsGiven` holds, by
/// so little arithmetic that moderate intervals for those cannot wrap.
bool isBoundable(const Value *V,
                 llvm::function_ref<bool(const Value *)> IsGiven);

/// Whether `V` is a small constant, or follows from those and from extents, so
/// that it is never far above `MaxElements` in size.
bool isModerate(const Value *V);

class Bounds {
public:
  using Source = llvm::function_ref<std::optional<Interval>(const Value *)>;

  Bounds(Builder &B, Source Given) : B(B), Given(Given) {}

  /// The value must be boundable.
  Interval operator[](const Value *V);
  void set(const Value *V, Interval Range);
  /// A Bool. Where it is false, the intervals mean nothing.
  Instr *isValid() const { return Valid ? Valid : B.boolean(true); }

private:
  Interval compute(const Value *V);

  Builder &B;
  Source Given;
  llvm::DenseMap<const Value *, Interval> Known;
  Instr *Valid = nullptr;
};

} // namespace arx::loops

#endif
