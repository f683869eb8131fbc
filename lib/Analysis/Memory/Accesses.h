// At which indices some code touches an array.

#ifndef ARX_ANALYSIS_MEMORY_ACCESSES_H
#define ARX_ANALYSIS_MEMORY_ACCESSES_H

#include "Core/Query.h"

namespace arx {

/// Whether `O` is a Select or Store of `Array` at `Index`.
bool isAccessAt(const Op &O, const Value *Array, ValueRange Index);

/// The Selects and Stores of `Root` in `Ops` and their blocks, in order.
/// Nothing if it is also yielded, passed whole, or reached through a view.
/// Taking its shape does not count.
std::optional<OpList> accessesTo(const Value *Root, OpRange Ops);

/// Whether `Ops` leave the memory of `Root` alone.
bool isUntouchedBy(const Value *Root, OpRange Ops);

/// Whether all that `Ops` do with `Root` is access it at indices that have
/// `Index` on the axes from `FirstAxis` on. Later axes may have anything.
bool isOnlyAccessedAt(const Value *Root, OpRange Ops, ValueRange Index,
                      size_t FirstAxis = 0);

} // namespace arx

#endif
