// Which values and operations depend on which.

#ifndef ARX_ANALYSIS_DATAFLOW_H
#define ARX_ANALYSIS_DATAFLOW_H

#include "Core/Query.h"

namespace arx {

/// The way in which one value bears on another.
enum class Link : uint8_t {
  /// The other is computed from it, or is a copy of it.
  Data,
  /// It is an array of which only the shape counts.
  Shape,
  /// It is the condition that chooses among the other sources.
  Choice,
  /// It bounds the passes of a loop.
  Count,
};

/// Visits what `V` is made from, in one step. Each result of a branch and each
/// variable of a loop is followed alone. Later writes to an array are left out.
void forEachSource(const Value *V, function_ref<void(Value *, Link)> Visit);

/// `From`, and then all that they call, directly or not.
SetVector<Function *> reachableFrom(ArrayRef<Function *> From);

/// All that some values and operations of a function need, through operands,
/// branches, loops and memory.
class Sources {
public:
  /// With `KeepsAsserts`, an Assert is needed whenever its block is.
  explicit Sources(const Function &F, bool KeepsAsserts = false);

  void add(ValueRange Vs);
  /// Adds what it takes to run `O`, though not to give its results.
  void add(const Op &O);

  bool contains(const Value *V) const { return FoundValues.contains(V); }
  bool contains(const Op &O) const { return FoundOps.contains(&O); }

private:
  void need(Value *V, Link How = Link::Data);
  void need(const Op &O);
  void needAsserts(const Block &B);
  void followPending();

  const Function &F;
  bool KeepsAsserts;
  DenseMap<const Value *, SmallVector<const Op *, 2>> Writers;
  DenseSet<const Value *> FoundValues;
  DenseSet<const Op *> FoundOps;
  Values Pending;
};

// The rest follow operands alone, and take an operation with blocks as a whole.

/// Those of `Ops` that `Wanted` needs, short of `Given`. `WithAudits` adds the
/// audit's tests.
OpList slice(OpRange Ops, ValueRange Wanted, ValueRange Given,
             bool WithAudits = false);

/// The operations of its block that `O` needs, in order. Those for which
/// `IsReady` holds are listed, but not what they need.
OpList operationsFeeding(const Op &O, function_ref<bool(const Op *)> IsReady);

/// Whether `O` uses one of `Vs`, as an operand or in its blocks.
bool usesAny(const Op &O, const DenseSet<const Value *> &Vs);

/// `Seeds`, and the results of those of `Ops` that use one, directly or not.
DenseSet<const Value *> dependentsOf(OpRange Ops, ValueRange Seeds);

/// Whether the search from `V` through operands may come to a value for which
/// `Judge` says true. It looks past those of which it says nothing, and answers
/// true if that takes too long.
bool mayReach(const Value *V,
              function_ref<std::optional<bool>(const Value *)> Judge);

/// Whether `V` may be computed from `Source`.
bool mayDependOn(const Value *V, const Value *Source);

/// Whether `V` comes from values for which `IsGiven` holds, by a few operations
/// for which `Admits` does.
bool isComputedFrom(const Value *V, function_ref<bool(const Value *)> IsGiven,
                    function_ref<bool(const Op &)> Admits = isTotal);

} // namespace arx

#endif
