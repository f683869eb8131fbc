// The SaC target: a self-contained module for sac2c.

#ifndef ARX_TARGET_SAC_SACTARGET_H
#define ARX_TARGET_SAC_SACTARGET_H

#include "Support/Inspector.h"
#include "Target/Target.h"

namespace arx {

/// Its output is described in docs/sac.md.
std::unique_ptr<Target> makeSaCTarget(const Inspector &Inspect);

} // namespace arx

#endif
