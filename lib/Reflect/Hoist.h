// Computes a value of a block once, outside it.

#ifndef ARX_REFLECT_HOIST_H
#define ARX_REFLECT_HOIST_H

#include "Reflect/Emitter.h"

namespace arx::reflection {

/// Computes `V` again in the open block, with the assertions that guard that
/// computation, if it does not depend on the parameters of `Body`. Returns null
/// if it does. `Body` is closed, and writes no outer array.
///
/// `Body` runs at each index of `Shape`, and so perhaps never. Then no check
/// may fail, and a computation that would be undefined gives zero.
///
/// `F` is the function being built. What has no one result by its rules, like a
/// sum of floats, `Body` takes from the new computation.
Value *hoist(Emitter &B, const Function &F, Block &Body, Value *Shape,
             Value *V);

} // namespace arx::reflection

#endif
