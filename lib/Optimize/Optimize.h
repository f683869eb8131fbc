// The sequences of passes that take Core from one stage to the next.

#ifndef ARX_OPTIMIZE_OPTIMIZE_H
#define ARX_OPTIMIZE_OPTIMIZE_H

#include "Prove/Prove.h"
#include "Support/Inspector.h"

namespace arx {

/// Puts freshly evaluated Core in the form that the prover and targets expect.
/// Every claim survives, since nothing is proved yet.
void normalise(Module &M, const Inspector &Inspect);

/// Applies rules, simplifies, fuses, and plans for overlapping parameters.
///
/// Afterwards there is no Measure, Rewrite or Rule. The Asserts left are those
/// in mode Require or Check, and proved ones for a Result or for `absurd()`.
void optimize(ProvedModule M, const Limits &Bounds, Diagnostics &Diags,
              const Inspector &Inspect);

/// The copy of `F` from which native code is made, for callers that pass the
/// parameters marked in `Strided` with strides, and the others dense.
///
/// Each of its Imaps and Reduces has an axis, and none runs over a Vec. Each
/// access to an array of any rank is flat. The neutral value of a sum, product
/// or Xor is a constant and truly neutral.
Function &optimizeForNative(Module &M, const Function &F,
                            ArrayRef<bool> Strided, Diagnostics &Diags,
                            const Inspector &Inspect);

/// The copy of `F` from which SaC is written. It is not among the module's
/// functions.
const Function &optimizeForSaC(Module &M, const Function &F,
                               const Inspector &Inspect);

} // namespace arx

#endif
