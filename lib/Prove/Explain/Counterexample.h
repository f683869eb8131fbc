// Finds small values for which an unproved condition is really false.

#ifndef ARX_PROVE_EXPLAIN_COUNTEREXAMPLE_H
#define ARX_PROVE_EXPLAIN_COUNTEREXAMPLE_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// Returns them as "m = 1, i = 0", which is empty if there is nothing to name.
/// It returns nothing where the failure may be the prover's own.
std::optional<std::string> findCounterexample(Engine &E, const Model &M,
                                              const Obligation &Failed);

} // namespace arx::proof

#endif
