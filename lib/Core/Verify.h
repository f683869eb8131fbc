// Checks that Core is well typed and that each value is used within its scope.

#ifndef ARX_CORE_VERIFY_H
#define ARX_CORE_VERIFY_H

#include "Core/IR.h"

namespace arx {

Error verify(const Function &F);
Error verify(const Module &M);

} // namespace arx

#endif
