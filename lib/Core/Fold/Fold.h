// The Builder's folding rules, by family of operation.

#ifndef ARX_CORE_FOLD_FOLD_H
#define ARX_CORE_FOLD_FOLD_H

#include "Core/Builder.h"
#include "Core/Query.h"

namespace arx::fold {

/// An operation that is about to be made.
struct Request : PartsOf<Value *> {
  const Attributes &A;
  llvm::ArrayRef<Type> Types;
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

/// The components of a Vec, if it is made of them.
std::optional<ValueRange> knownComponents(const Value *V);

/// One I64 for each axis, if their number is known.
std::optional<Values> fixedAxes(ValueRange Axes);

/// An array without the conversion, if any, that hides its fixed rank.
Value *withKnownRank(Value *A);

/// Returns a closed copy of `Body`, which takes an index as one Vec or as I64s,
/// that takes it in the form of `Axes`. `Finish` may replace its results.
Block *reindex(Builder &B, const Block &Body, ValueRange Axes,
               llvm::function_ref<void(Values &)> Finish = nullptr);

/// The root of `A`, and the index into it that `Index` into `A` stands for, in
/// the form that the root's type calls for.
std::pair<Value *, Values> accessRoot(Builder &B, Value *A, ValueRange Index);

} // namespace arx::fold

#endif
