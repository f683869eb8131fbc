// Finds the loops whose iterations may run in any order.

#ifndef ARX_PROVE_INDEPENDENCE_H
#define ARX_PROVE_INDEPENDENCE_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// Sets `Independent` on each For in which no iteration touches an element that
/// another writes.
void findIndependentLoops(Engine &E, const Model &M);

} // namespace arx::proof

#endif
