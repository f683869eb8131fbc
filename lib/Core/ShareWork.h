// Reuses an equal load, loop, branch or call when no write comes between.

#ifndef ARX_CORE_SHAREWORK_H
#define ARX_CORE_SHAREWORK_H

#include "Core/IR.h"

namespace arx {

/// An Assert goes only with an operation whose earlier twin holds it too, so
/// this is sound before anything is proved.
void shareWork(Module &M, Function &F);

} // namespace arx

#endif
