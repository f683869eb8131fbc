// Where and when each array of a function is built, and when it is dead.

#ifndef ARX_SCHEDULE_PLACEMENT_H
#define ARX_SCHEDULE_PLACEMENT_H

#include "Schedule/Plan.h"

namespace arx::loops {

struct Placement {
  /// The Imaps that are built in the array to which they are then assigned.
  llvm::DenseMap<const Op *, Value *> Into;
  /// The Imaps that are built a strip of rows at a time, in program order, by
  /// the Imap whose strips need them.
  llvm::DenseMap<const Op *, OpList> Producers;
  llvm::SmallPtrSet<const Op *, 4> Deferred;
  /// The Imaps whose elements are all stored to before any is read.
  llvm::SmallPtrSet<const Op *, 4> Unfilled;
  /// The pairs of a read-only and a writable parameter for which the body is
  /// right as well if they are the very same array.
  llvm::DenseSet<std::pair<const Value *, const Value *>> MayCoincide;

  /// Whether an Assign has nothing to copy, as its value is built in its
  /// target.
  bool isDone(const Op &Assign) const {
    return Into.lookup(Assign.Operands[1]->Def) == Assign.Operands[0];
  }
};

/// Moves each Imap that is placed to just before the operation that takes it.
Placement place(const NativeCode &P, Planner &Plans);

/// The Selects from `Array` inside `User`.
OpList readsOf(const Value *Array, const Op &User);

class Lifetimes {
public:
  explicit Lifetimes(const Function &F);

  /// Whether nothing uses a root once `O`, in the root's block or in branches
  /// there, has taken its operands.
  bool diesAt(const Value *Root, const Op &O) const;
  /// The same, once `B` has yielded its results.
  bool diesAt(const Value *Root, const Block &B) const;
  /// The same, once `O` has finished.
  bool diesAfter(const Value *Root, const Op &O) const;
  bool isUsedAfter(const Value *Root, const Op &O) const;
  /// Whether the memory of a root may pass to another value, or come from one.
  bool travels(const Value *Root) const { return Travelling.contains(Root); }

private:
  /// Points in program order.
  struct Extent {
    unsigned Start;
    unsigned End;
  };

  void number(const Block &B);
  void use(ValueRange Vs, bool Travels);
  bool diesAt(const Value *Root, const Block *B, unsigned Point) const;

  unsigned Now = 0;
  llvm::DenseMap<const Op *, Extent> Ops;
  llvm::DenseMap<const Block *, unsigned> Ends;
  llvm::DenseMap<const Value *, llvm::SmallVector<unsigned, 4>> Uses;
  llvm::DenseSet<const Value *> Travelling;
};

} // namespace arx::loops

#endif
