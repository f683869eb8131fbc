// Where in a function each array is read and written, and when it is dead.

#ifndef ARX_ANALYSIS_MEMORY_TIMELINE_H
#define ARX_ANALYSIS_MEMORY_TIMELINE_H

#include "Analysis/Memory/Effects.h"

namespace arx {

/// Numbers the operations of a function in the order of its text. Arrays are
/// known by their roots, and a write to one counts for all that it may overlap.
class Timeline {
public:
  /// A point at which an array is an operand, other than for its shape, or is
  /// yielded.
  struct Use {
    /// Null for a yield.
    const Op *User;
    const Block *In;
    unsigned At;
  };

  explicit Timeline(const Function &F);

  unsigned begin(const Op &O) const { return Spans.lookup(&O).first; }
  unsigned end(const Op &O) const { return Spans.lookup(&O).second; }
  /// All of `O`, as a point that comes after whatever it holds.
  Use whole(const Op &O) const { return {&O, O.Parent, end(O)}; }

  /// In order.
  ArrayRef<Use> uses(const Value *Root) const;
  ArrayRef<unsigned> writes(const Value *Root) const;
  bool isWritten(const Value *Root) const { return !writes(Root).empty(); }

  /// The last point that can run between `After` and some execution of `U`: a
  /// loop that holds `U` but not `After` is included whole.
  unsigned reach(unsigned After, const Use &U) const;

  /// Whether a write may run after `From` and up to `To`, which it dominates.
  bool isWrittenBetween(const Value *Root, const Op &From, const Use &To) const;
  bool readsChange(const Effects &Of, const Op &From, const Use &To) const;

  /// Whether nothing uses a root once `O`, in the root's block or in branches
  /// there, has taken its operands.
  bool diesAt(const Value *Root, const Op &O) const {
    return diesAt(Root, O.Parent, Spans.at(&O).first);
  }
  /// The same, once `B` has yielded its results.
  bool diesAt(const Value *Root, const Block &B) const {
    return diesAt(Root, &B, Yields.at(&B));
  }
  /// The same, once `O` has finished.
  bool diesAfter(const Value *Root, const Op &O) const {
    return Uses.contains(Root) && diesAt(Root, O.Parent, Spans.at(&O).second);
  }
  bool isUsedAfter(const Value *Root, const Op &O) const {
    return Uses.contains(Root) && uses(Root).back().At > Spans.at(&O).second;
  }
  /// Whether the memory of a root may pass to another value, or come from one.
  bool travels(const Value *Root) const { return Travelling.contains(Root); }

  /// What keeps an operation that writes nothing from running later.
  enum class Obstacle : uint8_t {
    None,
    /// What it reads is written on the way.
    Input,
    /// Code on the way is safe only because its tests have passed.
    Reliance,
    /// It may fail, and a parameter is written on the way.
    Failure,
  };
  /// Every pass that moves `O` down to `To`, whole or in parts, must ask this.
  Obstacle obstacleToDelay(const Op &O, const Use &To) const;

private:
  bool diesAt(const Value *Root, const Block *B, unsigned Point) const;
  void number(const Block &B);

  const Function &F;
  unsigned Next = 1;
  DenseMap<const Op *, std::pair<unsigned, unsigned>> Spans;
  DenseMap<const Block *, unsigned> Yields;
  DenseMap<const Value *, SmallVector<Use, 2>> Uses;
  DenseMap<const Value *, SmallVector<unsigned, 2>> Writes;
  SmallPtrSet<const Value *, 8> Travelling;
};

/// The operation of `B` that holds `U`; null if `U` is the yield of `B`.
const Op *enclosingOp(const Block &B, const Timeline::Use &U);

} // namespace arx

#endif
