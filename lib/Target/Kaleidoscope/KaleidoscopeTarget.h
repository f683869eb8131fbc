// The Kaleidoscope target: scalar functions on natural numbers.

#ifndef ARX_TARGET_KALEIDOSCOPE_KALEIDOSCOPETARGET_H
#define ARX_TARGET_KALEIDOSCOPE_KALEIDOSCOPETARGET_H

#include "Target/Target.h"

namespace arx {

/// Its output is described in docs/kaleidoscope.md.
std::unique_ptr<Target> makeKaleidoscopeTarget();

} // namespace arx

#endif
