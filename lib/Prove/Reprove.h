// Proves optimised code again, so that a pass which breaks a proof is found.

#ifndef ARX_PROVE_REPROVE_H
#define ARX_PROVE_REPROVE_H

#include "Prove/Prove.h"

namespace arx {

/// States afresh what each operation needs, and proves that along with
/// termination. What is false is an error, and what cannot be decided a
/// warning. It leaves the functions fit for nothing else.
void reprove(ProvedModule Optimised, const Limits &Bounds, Diagnostics &Diags);

} // namespace arx

#endif
