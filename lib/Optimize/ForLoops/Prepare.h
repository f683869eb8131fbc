// What is known of the arrays in the copy of a function from which loops are
// emitted.

#ifndef ARX_OPTIMIZE_FORLOOPS_PREPARE_H
#define ARX_OPTIMIZE_FORLOOPS_PREPARE_H

#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Rounding.h"
#include "Core/Query.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace arx::loops {

/// An axis of an array parameter, and what an Assert says its extent is.
struct KnownExtent {
  Value *Array;
  unsigned Axis;
  Value *Extent;
};

struct Prepared {
  arx::Function *Copy = nullptr;
  std::unique_ptr<ComputedOnce> Once;
  /// Whether the program may look at its floating-point exceptions. Each such
  /// operation then runs just where and when Core has it.
  bool KeepsExceptions = false;
  /// The parameters that come with strides.
  llvm::SmallPtrSet<const Value *, 2> Strided;
  /// The roots that anything writes after they are made.
  llvm::SmallPtrSet<const Value *, 8> Written;
  /// The roots that a branch or loop takes or yields, perhaps with their
  /// memory.
  llvm::SmallPtrSet<const Value *, 8> Passed;
  llvm::DenseMap<const Op *, llvm::SmallVector<KnownExtent, 1>> Learnt;
  llvm::DenseMap<std::pair<const Value *, unsigned>, int64_t> ConstantExtents;
  /// The Selects whose index was the Vec of an Imap around them, and its block.
  llvm::DenseMap<const Op *, const arx::Block *> AtOwnIndex;

  /// Whether `Ops` may run more often than Core says, in one copy or several.
  bool mayRepeat(OpRange Ops) const;
  /// The distance in elements between neighbours on an axis, if it is constant.
  std::optional<int64_t> strideOf(Value *Array, unsigned Axis) const;
};

/// `Copy` comes from `optimizeForNative`.
Prepared prepare(arx::Function &Copy);

/// "'c'", or "the array" if it has no name.
std::string nameOf(const Value *Array);

// Questions about the copy.

/// The axes of a Select or Store.
inline ValueRange indexOf(const Op &Access) {
  return ValueRange(Access.Operands)
      .drop_front(Access.Kind == OpKind::Store ? 2 : 1);
}

} // namespace arx::loops

#endif
