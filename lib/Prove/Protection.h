// Records in Core which run-time tests make distant code safe.

#ifndef ARX_PROVE_PROTECTION_H
#define ARX_PROVE_PROTECTION_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// Sets `Protects` on the tests in each loop out of which a proof took a fact.
/// A For whose passes rely on the tests of earlier ones is not `Independent`.
/// Every proof must have been made, and every test added.
void recordProtection(const Model &M);

} // namespace arx::proof

#endif
