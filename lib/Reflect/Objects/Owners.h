// Which memory an `Array` has as it is moved and assigned to, and how the
// caller's own `Array`s follow.

#ifndef ARX_REFLECT_OBJECTS_OWNERS_H
#define ARX_REFLECT_OBJECTS_OWNERS_H

#include "Reflect/Objects/State.h"
#include <deque>

namespace arx::reflection {

/// An `Array` of the caller's. Its leaf holds what was last assigned to it; or
/// else `Original`, or the copy of that which a branch or loop has made.
struct CallersArray {
  Object *Leaf;
  /// Among the ports.
  size_t Position;
  Value *Original;
  /// Null unless its port is `Located`.
  Value *Address = nullptr;
  /// If its port is `Replaced`, a Bool leaf: whether it is `Original` still.
  Object *Kept = nullptr;
  /// A callee may have kept it, though `Kept` is false.
  bool KeptByCallee = false;
};

struct LoanState {
  std::deque<CallersArray> Arrays;
  /// The block in which `whileUnchanged` runs, until something there may fail.
  Block *Unchanged = nullptr;
  /// The calls that are then to be withdrawn.
  SmallVector<const Op *, 0> Deferred;
};

/// The root of `Array`, and then each that branches, loops and calls may have
/// passed on as it. The search goes past only those that it `Follows`.
SmallSetVector<Value *, 8>
sourcesOf(Value *Array, function_ref<bool(const Value *)> Follows = nullptr);

/// Sets up the `Array`s that came by reference.
void lend(Context &Cx, ValueRange &Addresses);
bool isPinned(Context &Cx, const Value *Root);
/// A local has a negative number, below those of our callers' locals.
Value *addressOf(Context &Cx, const Object &Leaf);
/// The leaf that stands for an `Array`, which may have come as two arguments.
/// Of the ports that are one object, the first to be `Replaced` stands for all.
const Place *ownerAt(Context &Cx, const Place *Leaf, bool ToAssign);
/// A branch or loop copies the array that it may keep. Where that could be
/// noticed, the copy stands for its shape alone.
const Place *elementsOf(Context &Cx, Object &Owner);
Value *moveFrom(Context &Cx, Object &Owner);
void replaceArray(Context &Cx, Object &Owner, Value *Array);
/// A callee does not say whether it has kept the array. To keep it whenever the
/// shape is the same is right too, as no view may outlast an assignment.
void replaceAfterCall(Context &Cx, Object &Owner, Value *Array, bool MayBeKept);
/// Runs `Body`, which assigns to no `Array` of the caller's, and so need not
/// know of them where it fails.
void whileUnchanged(Context &Cx, Action Body);
/// Within that, precedes whatever may fail a check.
void publishOnFailure(Context &Cx);
void markKeptResults(Context &Cx);

} // namespace arx::reflection

#endif
