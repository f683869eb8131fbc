// What is known of the arrays in the copy of a function from which loops are
// emitted.

#ifndef ARX_OPTIMIZE_FORLOOPS_PREPARE_H
#define ARX_OPTIMIZE_FORLOOPS_PREPARE_H

#include "Core/Query.h"
#include "Core/Rounding.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace arx::loops {

using OpRange = llvm::ArrayRef<const Op *>;
using OpList = llvm::SmallVector<const Op *, 0>;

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
inline bool isPositional(const Op &Access) {
  return indexOf(Access).size() == 1 && Access.Operands[0]->Ty.Rank != 1;
}
/// The extents over which the block of an Imap or Reduce runs.
ValueRange extentsOf(const Op &O);
/// The operation that combines one result of a Reduce, if that is all it does
/// and the other results have no part in it, nor it in them.
std::optional<OpKind> combinerOf(const Op &Reduce, unsigned Result);
/// Whether a For can run its iterations in any order in `F`.
bool isIndependent(const arx::Function &F, const Op &For);
/// Visits each of `Ops` and the operations inside it.
void walk(OpRange Ops, llvm::function_ref<void(const Op &)> Visit);
bool anyInside(OpRange Ops, llvm::function_ref<bool(const Op &)> Holds);
/// Those of `Ops` that `Wanted` needs, short of `Given`. `WithAudits` adds the
/// audit's tests.
OpList slice(OpRange Ops, ValueRange Wanted, ValueRange Given,
             bool WithAudits = false);
/// Whether `O` is a proved condition, which only the audit tests.
inline bool isAudit(const Op &O) {
  return O.Kind == OpKind::Assert && O.How == Mode::Proved;
}
inline bool isLoop(const Op &O) {
  return O.Kind == OpKind::Imap || O.Kind == OpKind::Reduce ||
         O.Kind == OpKind::For || O.Kind == OpKind::Loop;
}
inline bool isAccess(const Op &O) {
  return O.Kind == OpKind::Select || O.Kind == OpKind::Store;
}
/// Whether `V` is a result of `O` or is defined in one of its blocks.
bool isDefinedBy(const Value *V, const Op &O);

} // namespace arx::loops

#endif
