// Interval arithmetic on indices, carried out by the emitted code ahead of the
// loops that use them.

#ifndef ARX_LOWER_VALUES_RUNTIMERANGES_H
#define ARX_LOWER_VALUES_RUNTIMERANGES_H

#include "Lower/Emit.h"

namespace arx::loops {

/// I64s from `Least` to `Most`, both included.
struct RunTimeRange {
  Instr *Least;
  Instr *Most;
};

class RunTimeRanges {
public:
  using Filter = llvm::function_ref<bool(const Value *)>;

  /// A value that `IsGiven` ranges over what it is in the instances `In`.
  RunTimeRanges(Frame &F, llvm::ArrayRef<const Instance *> In, Filter IsGiven)
      : F(F), B(F.B), In(In), IsGiven(IsGiven) {}

  /// `isBoundable` must hold of the value.
  RunTimeRange operator[](const Value *V);
  void set(const Value *V, RunTimeRange Range);
  /// A Bool. Where it is false, the intervals mean nothing.
  Instr *isValid() const { return Valid ? Valid : B.boolean(true); }

private:
  RunTimeRange hull(const Value *V);
  RunTimeRange compute(const Value *V);

  Frame &F;
  Builder &B;
  llvm::SmallVector<const Instance *, 8> In;
  Filter IsGiven;
  llvm::DenseMap<const Value *, RunTimeRange> Known;
  Instr *Valid = nullptr;
};

} // namespace arx::loops

#endif
