// Small questions about values and operations that several passes ask.

#ifndef ARX_CORE_QUERY_H
#define ARX_CORE_QUERY_H

#include "Core/IR.h"

namespace arx {

using OpRange = ArrayRef<const Op *>;
using OpList = SmallVector<const Op *, 0>;

/// Holds any value of any integer type, and the sum of two.
using WideInt = __int128;

/// The integers from `Low` to `High`, both included.
struct IntRange {
  WideInt Low;
  WideInt High;

  bool contains(const IntRange &Other) const {
    return Low <= Other.Low && Other.High <= High;
  }
  /// The least range that contains both.
  IntRange hull(const IntRange &Other) const {
    return {std::min(Low, Other.Low), std::max(High, Other.High)};
  }
};

/// The values of an integer type or Bool.
IntRange limitsOf(Scalar S);
/// What types alone say about an integer or Bool: it may be a constant, an
/// extent, or converted from a narrower type.
IntRange typeRange(const Value *V);

/// The range of the true result of an operation, before it wraps, where that is
/// easily found. A Cast or Neg ignores `Y`; a Pick picks between the two.
std::optional<IntRange> intervalOf(OpKind Kind, IntRange X, IntRange Y);

/// Whether `V` is the integer or Bool constant `N`.
inline bool isInt(const Value *V, int64_t N) { return V->asInt() == N; }

/// Whether the axes are a single Vec.
inline bool isVecAxes(ValueRange Axes) {
  return Axes.size() == 1 && Axes.front()->Ty.isVec();
}

/// An Imap, Reduce, For or Loop.
inline bool isLoop(const Op &O) {
  return O.is(Trait::Spans) || O.is(Trait::Carries);
}
inline bool isAccess(const Op &O) { return O.is(Trait::Accesses); }
/// Whether `O` asks an array for its shape, and nothing else.
inline bool takesShape(const Op &O) {
  return O.Kind == OpKind::Extent || O.Kind == OpKind::Shape;
}
/// Whether `O` gives a new array, and not a view of another.
bool makesArray(const Op &O);
/// The axes of the array that an Imap makes: its own, and then the inner ones.
inline ValueRange allAxes(const Op &Imap) {
  return Imap.Flat ? Imap.innerAxes() : Imap.Operands;
}

inline bool isAssert(const Op &O, Mode How) {
  return O.Kind == OpKind::Assert && O.How == How;
}
inline bool isRequire(const Op &O) { return isAssert(O, Mode::Require); }
/// Whether `O` is an Assert that is tested at run time.
inline bool isTest(const Op &O) {
  return isRequire(O) || isAssert(O, Mode::Check);
}
/// Whether `O` is a proved condition, which only the audit tests.
inline bool isAudit(const Op &O) { return isAssert(O, Mode::Proved); }

/// Whether `O` is pure and needs no Assert, so that it may run anywhere.
bool isTotal(const Op &O);
bool isCommutative(OpKind Kind, Scalar S);
/// Whether one condition is plainly the complement of the other.
bool areOpposite(const Value *A, const Value *B);

/// The operation of a Reduce that combines one value by one operation.
std::optional<OpKind> combinerOf(const Op &Reduce);
/// The operation that combines one result of a Reduce, if that is all it does
/// and the other results have no part in it, nor it in them.
std::optional<OpKind> combinerOf(const Op &Reduce, unsigned Result);

/// The variables of a For or Loop, one for each of its results.
struct Carried {
  ValueRange Initial;
  ValueRange Params;
  ValueRange Next;
};
Carried carriedBy(const Op &Loop);

/// Visits each of `Ops`, and then the operations inside it.
void walk(OpRange Ops, function_ref<void(const Op &)> Visit);
/// Whether `Holds` is true of one of `Ops`, or of an operation inside one.
bool anyInside(OpRange Ops, function_ref<bool(const Op &)> Holds);
/// Whether `V` is a result of `O` or is defined in one of its blocks.
bool isDefinedBy(const Value *V, const Op &O);

/// Visits the root of each array that `O` itself writes, leaving out its
/// blocks.
void forEachWrite(const Op &O, function_ref<void(Value *)> Visit);
/// Visits the parts of a condition that are joined by `&&`, in order. Those of
/// a very large one come in groups. A part may be defined in a branch that has
/// ended, and then neither it nor its operands need be in scope.
void forEachConjunct(Value *Condition, function_ref<void(Value *)> Visit);
/// Visits each operand of `O`, and each operand and result in its blocks.
void forEachUse(const Op &O, function_ref<void(Value *)> Visit);
/// The same for all of `B`, with its own results.
void forEachUse(const Block &B, function_ref<void(Value *)> Visit);
/// How often each value is met in that way.
DenseMap<const Value *, unsigned> countUses(const Block &B);
/// The values other than constants that `O` takes from outside, each once.
Values freeValues(const Op &O);

SmallVector<Type, 4> typesOf(ValueRange Vs);
/// The number of operations in `B` and the blocks inside it.
size_t countOps(const Block &B);

/// Where an extent, or a whole shape, comes from.
struct ShapeSource {
  static constexpr int WholeShape = -1;

  /// The extent or shape itself, or else an array that has it.
  Value *From = nullptr;
  /// The axis of that array.
  int Axis = WholeShape;

  bool operator==(const ShapeSource &) const = default;
};

/// Traces an axis of `A`, or its whole shape if it has any rank, back through
/// the operations that keep it. Equal sources mean equal extents.
ShapeSource traceShape(Value *A, int Axis);

} // namespace arx

#endif
