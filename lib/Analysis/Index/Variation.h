// How the values of a loop body change from one iteration to the next.

#ifndef ARX_ANALYSIS_INDEX_VARIATION_H
#define ARX_ANALYSIS_INDEX_VARIATION_H

#include "Analysis/Memory/Layouts.h"

namespace arx {

/// That a value does not change is a fact. The other forms only guide choices.
struct Slope {
  enum class Form : uint8_t {
    /// By `Step`, which may be 0.
    Linear,
    /// By an amount known at run time, and likely to be 1.
    Switched,
    /// By an amount known at run time.
    Scaled,
    /// In a short cycle, as `i / 2` does.
    Repeating,
    Irregular
  };

  Form Kind = Form::Linear;
  int64_t Step = 0;

  bool isLinear() const { return Kind == Form::Linear; }
  bool isZero() const { return isLinear() && Step == 0; }
  /// Whether neighbouring iterations are likely to be at neighbouring places.
  bool isContiguous() const { return Step == 1 || Kind == Form::Switched; }
  bool operator==(const Slope &) const = default;
};

/// The one length of a repeating cycle that is no power of two.
constexpr unsigned OddCycle = 3;

/// The two values that arithmetic takes, or that a Pick chooses between. An
/// operation on one value has it on both sides.
std::pair<Value *, Value *> sidesOf(const Op &O);

class Variation {
public:
  /// Whether a run of iterations can be examined ahead for the value's range.
  using BoundTest = function_ref<bool(const Value *, const Variation &SoFar)>;

  /// With `IsBounded`, it describes runs of iterations with no break in them.
  Variation(const ArrayLayouts &Arrays, OpRange Ops, const Value *Index,
            BoundTest IsBounded = nullptr);

  Slope operator[](const Value *V) const { return Slopes.lookup(V); }
  bool varies(const Value *V) const { return Slopes.contains(V); }
  /// Whether anything in the operation or inside it does.
  bool varies(const Op &O) const { return Varying.contains(&O); }
  /// Of the position of a Select or Store.
  Slope ofAccess(const Op &Access) const;

  /// The comparisons, clamps and divisions of indices that change their
  /// behaviour at a few points only, in program order.
  SmallSetVector<const Op *, 4> Breaks;
  /// After this many iterations, each value that repeats has done so.
  unsigned Period = 1;

private:
  bool follow(OpRange Ops, BoundTest IsBounded);
  bool followBlocks(const Op &O, BoundTest IsBounded);
  Slope arithmetic(const Op &O) const;
  std::optional<Slope> withinRun(const Op &O, BoundTest IsBounded) const;
  bool markIrregular(const Value *V) {
    return Slopes.try_emplace(V, Slope{Slope::Form::Irregular}).second;
  }

  const ArrayLayouts &Arrays;
  DenseMap<const Value *, Slope> Slopes;
  DenseSet<const Op *> Varying;
};

} // namespace arx

#endif
