// The optimisations that every target shares.

#ifndef ARX_OPTIMIZE_OPTIMIZE_H
#define ARX_OPTIMIZE_OPTIMIZE_H

#include "Core/Limits.h"
#include "Prove/Prove.h"

namespace arx {

/// Applies rules, simplifies, fuses, and plans for overlapping parameters.
///
/// Afterwards there is no Measure, Rewrite or Rule. The Asserts left are those
/// in mode Require or Check, and proved ones for a Result or for `absurd()`.
void optimize(ProvedModule M, const Limits &Bounds, Diagnostics &Diags);

} // namespace arx

#endif
