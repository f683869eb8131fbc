// Small questions about values and operations that several passes ask.

#ifndef ARX_CORE_QUERY_H
#define ARX_CORE_QUERY_H

#include "Core/IR.h"

namespace arx {

/// Holds any value of any integer type, and the sum of two.
using WideInt = __int128;

/// The integers from `Low` to `High`, both included.
struct IntRange {
  WideInt Low;
  WideInt High;

  bool contains(const IntRange &Other) const {
    return Low <= Other.Low && Other.High <= High;
  }
};

/// The values of an integer type or Bool.
IntRange limitsOf(Scalar S);
/// What types alone say about an integer or Bool: it may be a constant, an
/// extent, or converted from a narrower type.
IntRange typeRange(const Value *V);

/// The range of the true result of a binary operation or a Cast, before it
/// wraps, where that is easily found.
std::optional<IntRange> intervalOf(OpKind Kind, IntRange X, IntRange Y);

/// Whether `V` is the integer or Bool constant `N`.
inline bool isInt(const Value *V, int64_t N) { return V->asInt() == N; }

/// Whether the axes are a single Vec.
inline bool isVecAxes(ValueRange Axes) {
  return Axes.size() == 1 && Axes.front()->Ty.isVec();
}

/// Whether `O` is pure and needs no Assert, so that it may run anywhere.
bool isTotal(const Op &O);
bool isCommutative(OpKind Kind, Scalar S);
/// Whether one condition is plainly the complement of the other.
bool areOpposite(const Value *A, const Value *B);

/// The operation of a Reduce that combines one value by one operation.
std::optional<OpKind> combinerOf(const Op &Reduce);

/// The variables of a For or Loop, one for each of its results.
struct Carried {
  ValueRange Initial;
  ValueRange Params;
  ValueRange Next;
};
Carried carriedBy(const Op &Loop);

/// Visits each operand of `O`, and each operand and result in its blocks.
void forEachUse(const Op &O, llvm::function_ref<void(Value *)> Visit);
/// The values other than constants that `O` takes from outside, each once.
Values freeValues(const Op &O);

inline bool isPure(OpKind Kind) { return hasTrait(Kind, Trait::Pure); }
inline ValueRange outerAxes(const Op &O) {
  return ValueRange(O.Operands).take_front(O.body().Params.size());
}
inline ValueRange afterOuterAxes(const Op &O) {
  return ValueRange(O.Operands).drop_front(O.body().Params.size());
}
/// The operands after the first `N`.
inline ValueRange operandsFrom(const Op &O, size_t N) {
  return ValueRange(O.Operands).drop_front(N);
}

llvm::SmallVector<Type, 4> typesOf(ValueRange Vs);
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
