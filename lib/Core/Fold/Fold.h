// The Builder's folding rules, by family of operation.

#ifndef ARX_CORE_FOLD_FOLD_H
#define ARX_CORE_FOLD_FOLD_H

#include "Core/Builder.h"
#include "Core/Query.h"

namespace arx::fold {

/// An operation that is about to be made.
struct Request : PartsOf<Value *> {
  const Attributes &A;
  ArrayRef<Type> Types;
};

/// These return the operation's value, or null if it must be made as it is.
Value *constants(Builder &B, const Request &R);
Value *scalar(Builder &B, const Request &R);
Value *vec(Builder &B, const Request &R);
Value *array(Builder &B, const Request &R);

/// Whether a float operation is on constants, and gives one result and no
/// exception in every rounding mode.
bool isQuietAndExact(const Request &R);

std::optional<Values> statement(Builder &B, const Request &R);

inline Values join(ValueRange First, ValueRange Second) {
  Values All(First);
  append_range(All, Second);
  return All;
}

/// The components of a Vec, if it is made of them.
std::optional<ValueRange> knownComponents(const Value *V);

/// Whether two Vecs are made of the same number of components.
inline bool haveOneKnownLength(const Value *X, const Value *Y) {
  const std::optional<ValueRange> Xs = knownComponents(X);
  const std::optional<ValueRange> Ys = knownComponents(Y);
  return Xs && Ys && Xs->size() == Ys->size();
}

/// The value of a length that is small enough to write out each position.
inline std::optional<int64_t> smallLength(const Module &M, const Value *N) {
  const std::optional<int64_t> Length = N->asInt();
  return Length && *Length <= M.MaxRank ? Length : std::nullopt;
}

/// One I64 for each axis, if their number is known.
std::optional<Values> fixedAxes(ValueRange Axes);

/// An array without the conversion, if any, that hides its fixed rank.
Value *withKnownRank(Value *A);

/// Returns a closed copy of `Body`, which takes an index as one Vec or as I64s,
/// that takes it in the form of `Axes`. `Finish` may replace its results.
Block *reindex(Builder &B, const Block &Body, ValueRange Axes,
               function_ref<void(Values &)> Finish = nullptr);

/// The root of `A`, and the index into it that `Index` into `A` stands for, in
/// the form that the root's type calls for.
std::pair<Value *, Values> accessRoot(Builder &B, Value *A, ValueRange Index);

} // namespace arx::fold

#endif
