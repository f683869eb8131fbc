// Interval arithmetic on indices, carried out by the emitted code ahead of the
// loops that use them.

#ifndef ARX_LOWER_VALUES_RUNTIMERANGES_H
#define ARX_LOWER_VALUES_RUNTIMERANGES_H

#include "LoopIR/Builder.h"

namespace arx::loops {

/// I64s from `Least` to `Most`, both included.
struct RunTimeRange {
  Instr *Least;
  Instr *Most;
};

class RunTimeRanges {
public:
  using Source = llvm::function_ref<std::optional<RunTimeRange>(const Value *)>;

  RunTimeRanges(Builder &B, Source Given) : B(B), Given(Given) {}

  /// `isBoundable` must hold of the value.
  RunTimeRange operator[](const Value *V);
  void set(const Value *V, RunTimeRange Range);
  /// A Bool. Where it is false, the intervals mean nothing.
  Instr *isValid() const { return Valid ? Valid : B.boolean(true); }

private:
  RunTimeRange compute(const Value *V);

  Builder &B;
  Source Given;
  llvm::DenseMap<const Value *, RunTimeRange> Known;
  Instr *Valid = nullptr;
};

} // namespace arx::loops

#endif
