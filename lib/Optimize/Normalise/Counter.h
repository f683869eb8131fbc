// Recognises the counters of a Loop, and turns one that counts into a For.

#ifndef ARX_OPTIMIZE_NORMALISE_COUNTER_H
#define ARX_OPTIMIZE_NORMALISE_COUNTER_H

#include "Analysis/Index/Ranges.h"
#include "Core/Builder.h"

namespace arx::counting {

/// A carried integer that changes by the same amount in every iteration.
struct Counter {
  /// Its position among the carried values.
  unsigned Index = 0;
  Value *Step = nullptr;
  bool Subtracts = false;
  /// Whether C++ defines what happens when it passes the end of its type.
  bool Wraps = false;
};

/// A test that compares a counter with a bound that the loop does not change.
struct Test {
  Counter Counts;
  /// Lt, Le or Ne.
  OpKind Relation = OpKind::Lt;
  /// Whether the counter must go up to end the loop.
  bool Ascends = true;
  Value *Bound = nullptr;
  /// What is added to the counter, or taken from it, for the comparison.
  Value *Offset = nullptr;
  bool SubtractsOffset = false;
  /// The values of the counter that no conversion in the test changes.
  IntRange Unchanged = {};
};

/// A Loop whose block is a test, an If on it, and nothing else of note. One
/// that is all pure has Picks instead, and no `Branch`.
struct WhileLoop {
  const Op *Loop = nullptr;
  const Op *Branch = nullptr;
  /// The operations of the test that do the same each time.
  SmallPtrSet<const Op *, 8> Invariant;
  Test Ends;
  /// The counters that are not tested.
  SmallVector<Counter, 2> Others;
};

std::optional<WhileLoop> recognise(const Function &F, const Op &Loop);

/// Emits `W` as a For and returns the results of its Loop, unless the two could
/// differ on a program that is defined and ends.
std::optional<Values> emitFor(Builder &B, const WhileLoop &W,
                              const Ranges &Known);

} // namespace arx::counting

#endif
