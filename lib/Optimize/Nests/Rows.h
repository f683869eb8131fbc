// Rewrites an Imap or Reduce over several axes as one over its rows.

#ifndef ARX_OPTIMIZE_NESTS_ROWS_H
#define ARX_OPTIMIZE_NESTS_ROWS_H

#include "Core/Clone.h"

namespace arx::opt {

/// Whether it makes no difference how often a Reduce takes its neutral value.
bool mayRepeatNeutral(const Op &Reduce);

/// Whether `O` is an Imap or Reduce whose first `Count` axes can become a loop
/// of their own.
bool canSplit(const Op &O, size_t Count);

/// Emits what `O` makes or combines at `Row`, a prefix of its index.
Values emitRow(Builder &B, Cloner &Copy, const Op &O, ValueRange Row);

/// Emits `O` as a loop over its first `Count` axes. That calls `Prepare` on its
/// index, and then yields the row.
Values emitByRows(Builder &B, Cloner &Copy, const Op &O, size_t Count,
                  function_ref<void(ValueRange)> Prepare);

} // namespace arx::opt

#endif
